// A stable sort of finite doubles, each with a row number. O(n) for all but contrived keys.
//
// Keys are scaled to cells between the run's own minimum and maximum, and radix-sorted by cell. There are several cells
// per key, so few keys share one; those that do and are out of order get another round on their narrower range.

import {
  addScaled,
  clearInts,
  copyFloats,
  copyInts,
  type Floats,
  type Ints,
  type int,
  leadingZeros,
  least,
  leastOf,
  NO_FLOATS,
  NO_INTS,
  toInt,
} from "./portable.js";
import { DIGIT_BITS, RADIX_CELLS } from "./sizes.js";

/** `counts` holds those of the low digit, and from here those of the high digit. */
const HIGH = 1 << DIGIT_BITS;
/** Keys spread so unevenly that this many rounds leave a long run go to a merge sort, which bounds the cost. */
const MOST_ROUNDS = 6;

let keys: Floats = NO_FLOATS;
let spareKeys: Floats = NO_FLOATS;
let rows: Ints = NO_INTS;
let spareRows: Ints = NO_INTS;
let packed: Ints = NO_INTS;
let counts: Ints = NO_INTS;
let insertionRows = 0;
let onePassRows = 0;
/** A bit for each method used: none needed, one pass, two passes, merging. */
let methods = 0;

/** The arrays are as long as the rows to sort, except `table`, which has `RADIX_CELLS` entries. Gives the methods used since the last call. */
export function setUpRadix(
  keyArray: Floats,
  keySpare: Floats,
  rowArray: Ints,
  rowSpare: Ints,
  work: Ints,
  table: Ints,
  fewRows: int,
  shortRows: int,
): int {
  keys = keyArray;
  spareKeys = keySpare;
  rows = rowArray;
  spareRows = rowSpare;
  packed = work;
  counts = table;
  insertionRows = fewRows;
  onePassRows = shortRows;
  const used = methods;
  methods = 0;
  return used;
}

/** Turns counts into the position at which each cell starts. */
export function toOffsets(table: Ints, first: int, cells: int, start: int): void {
  let offset = start;
  for (let cell = first; cell < first + cells; cell++) {
    const count = table[cell];
    table[cell] = offset;
    offset += count;
  }
}

function takeNext(table: Ints, cell: int): int {
  const next = table[cell];
  table[cell] = next + 1;
  return next;
}

/** The first position from `start` whose key is less than the one before, or `end`. */
function nextFall(values: Floats, start: int, end: int): int {
  let i = start;
  while (i < end && values[i - 1] <= values[i]) i++;
  return i;
}

function insertionSort(values: Floats, items: Ints, start: int, end: int): void {
  for (let i = start + 1; i < end; i++) {
    const key = values[i];
    const item = items[i];
    let to = i;
    for (; to > start && values[to - 1] > key; to--) {
      values[to] = values[to - 1];
      items[to] = items[to - 1];
    }
    values[to] = key;
    items[to] = item;
  }
}

function takeBack(start: int, end: int): void {
  copyFloats(spareKeys, keys, start, end);
  copyInts(spareRows, rows, start, end);
}

function mergeSort(start: int, end: int): void {
  methods |= 8;
  if (end - start <= insertionRows) {
    insertionSort(keys, rows, start, end);
    return;
  }
  const middle = start + ((end - start) >> 1);
  mergeSort(start, middle);
  mergeSort(middle, end);
  let left = start;
  let right = middle;
  for (let to = start; to < end; to++) {
    const from = right === end || (left < middle && keys[left] <= keys[right]) ? left++ : right++;
    spareKeys[to] = keys[from];
    spareRows[to] = rows[from];
  }
  takeBack(start, end);
}

function onePass(start: int, end: int, min: number, scale: number, cells: int): void {
  const values = keys;
  const items = rows;
  const table = counts;
  const cellOf = packed;
  const toKeys = spareKeys;
  const toRows = spareRows;
  methods |= 2;
  clearInts(table, cells);
  addScaled(values, start, end, min, scale, 0, cellOf);
  for (let i = start; i < end; i++) takeNext(table, cellOf[i]);
  toOffsets(table, 0, cells, start);
  for (let i = start; i < end; i++) {
    const to = takeNext(table, cellOf[i]);
    toKeys[to] = values[i];
    toRows[to] = items[i];
  }
}

/** The first pass moves one word per key: its high digit, and its place. */
function twoPasses(start: int, end: int, min: number, scale: number, bits: int): void {
  const values = keys;
  const items = rows;
  const table = counts;
  const words = packed;
  const toKeys = spareKeys;
  const toRows = spareRows;
  const mask = (1 << bits) - 1;
  methods |= 4;
  clearInts(table, RADIX_CELLS);
  addScaled(values, start, end, min, scale, 0, toRows);
  for (let i = start; i < end; i++) {
    const cell = toRows[i];
    takeNext(table, cell & mask);
    takeNext(table, HIGH + (cell >> bits));
  }
  toOffsets(table, 0, mask + 1, start);
  toOffsets(table, HIGH, mask + 1, start);
  for (let i = start; i < end; i++) {
    const cell = toRows[i];
    words[takeNext(table, cell & mask)] = ((i - start) << bits) | (cell >> bits);
  }
  for (let i = start; i < end; i++) {
    const word = words[i];
    const to = takeNext(table, HIGH + (word & mask));
    toKeys[to] = values[start + (word >> bits)];
    toRows[to] = items[start + (word >> bits)];
  }
}

function sortWithinCells(values: Floats, start: int, end: int, min: number, scale: number, round: int): void {
  for (let fall = nextFall(values, start + 1, end); fall < end; fall = nextFall(values, fall, end)) {
    const cell = toInt((values[fall] - min) * scale);
    let from = fall - 1;
    while (from > start && toInt((values[from - 1] - min) * scale) === cell) from--;
    while (fall < end && toInt((values[fall] - min) * scale) === cell) fall++;
    sortRun(from, fall, round + 1);
  }
}

function radixSort(values: Floats, start: int, end: int, round: int): void {
  const min = leastOf(values, start, end, 1);
  const range = -leastOf(values, start, end, -1) - min;
  const count = end - start;
  // In a narrow range each whole number has a cell of its own.
  const narrow = range >= 1 && range < 4.0 * least(count, RADIX_CELLS >> 2);
  const short = narrow || count <= onePassRows;
  const bits = least(least(DIGIT_BITS, (38 - leadingZeros(count)) >> 1), leadingZeros(count) - 1);
  const cells = narrow ? toInt(range) + 1 : short ? least(2 * count, RADIX_CELLS) : 1 << (2 * bits);
  const scale = narrow ? 1.0 : (cells - 1.0) / range;
  if (round >= MOST_ROUNDS || scale === 0 || scale === Infinity) {
    mergeSort(start, end);
    return;
  }
  if (short) onePass(start, end, min, scale, cells);
  else twoPasses(start, end, min, scale, bits);
  takeBack(start, end);
  sortWithinCells(values, start, end, min, scale, round);
}

export function sortRun(start: int, end: int, round: int): void {
  if (end - start <= insertionRows) insertionSort(keys, rows, start, end);
  else if (nextFall(keys, start + 1, end) < end) radixSort(keys, start, end, round);
  else methods |= 1;
}
