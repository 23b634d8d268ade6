// A stable sort of finite doubles, each with an item, in a workspace of fixed size. O(n) for all but contrived keys.
//
// Keys are scaled to cells between the run's own minimum and maximum, and radix-sorted by cell. There are several cells
// per key, so few keys share one; those that do and are out of order get another round on their narrower range.
import { reached, tuning } from "../tuning.js";

export const CAPACITY = 1 << 18;
const MOST_DIGIT_BITS = 11;
const MOST_CELLS = 1 << (MOST_DIGIT_BITS + 1);
/** Keys spread so unevenly that this many rounds leave a long run go to a comparison sort, which bounds the cost. */
export const MOST_ROUNDS = 6;

// As constants of the module, these compile to bare addresses; an array that is passed in is checked on every access.
// Untouched parts take no memory.
const KEYS = new Float64Array(CAPACITY);
const ITEMS = new Int32Array(CAPACITY);
const SPARE_KEYS = new Float64Array(CAPACITY);
const SPARE_ITEMS = new Int32Array(CAPACITY);
const LEVELS = new Uint8Array(CAPACITY);
/** The counts of the low digit, and after them those of the high digit. */
const COUNTS = new Int32Array(MOST_CELLS);
const HIGH = MOST_CELLS / 2;
const RANGE = new Float64Array(2);

// Each loop has a function to itself: V8 compiles a long loop before the code after it has run, and bails out there.

/** Turns counts into the position at which each cell starts. */
function toOffsets(first: number, cells: number, start: number): void {
  for (let cell = first, offset = start; cell < first + cells; cell++) {
    const count = COUNTS[cell];
    COUNTS[cell] = offset;
    offset += count;
  }
}

function countAndSetAside(start: number, end: number, min: number, scale: number): void {
  for (let i = start; i < end; i++) {
    const key = KEYS[i];
    SPARE_KEYS[i] = key;
    SPARE_ITEMS[i] = ITEMS[i];
    COUNTS[((key - min) * scale) | 0]++;
  }
}

function countDigits(start: number, end: number, min: number, scale: number, bits: number): void {
  const mask = (1 << bits) - 1;
  for (let i = start; i < end; i++) {
    const cell = ((KEYS[i] - min) * scale) | 0;
    COUNTS[cell & mask]++;
    COUNTS[HIGH + (cell >> bits)]++;
  }
}

function distributeAside(start: number, end: number, min: number, scale: number, mask: number): void {
  for (let i = start; i < end; i++) {
    const key = KEYS[i];
    const to = COUNTS[((key - min) * scale) & mask]++;
    SPARE_KEYS[to] = key;
    SPARE_ITEMS[to] = ITEMS[i];
  }
}

function distributeBack(start: number, end: number, min: number, scale: number, shift: number, first: number): void {
  for (let i = start; i < end; i++) {
    const key = SPARE_KEYS[i];
    const to = COUNTS[first + (((key - min) * scale) >> shift)]++;
    KEYS[to] = key;
    ITEMS[to] = SPARE_ITEMS[i];
  }
}

/** The first position from `start` whose key is less than the one before, or `end`. */
function nextFall(start: number, end: number): number {
  let i = start;
  while (i < end && KEYS[i - 1] <= KEYS[i]) i++;
  return i;
}

function findRange(start: number, end: number): void {
  let min = KEYS[start];
  let max = min;
  RANGE[0] = min;
  RANGE[1] = max;
  for (let i = start + 1; i < end; i++) {
    const key = KEYS[i];
    if (key < min) RANGE[0] = min = key;
    if (key > max) RANGE[1] = max = key;
  }
}

function insertionSort(start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = KEYS[i];
    const item = ITEMS[i];
    let to = i;
    for (; to > start && KEYS[to - 1] > key; to--) {
      KEYS[to] = KEYS[to - 1];
      ITEMS[to] = ITEMS[to - 1];
    }
    KEYS[to] = key;
    ITEMS[to] = item;
  }
}

function comparisonSort(start: number, end: number): void {
  reached("sort-by-comparison");
  const keys = KEYS.slice(start, end);
  const items = ITEMS.slice(start, end);
  const order = Int32Array.from(items, (_, i) => i).sort((a, b) => keys[a] - keys[b] || a - b);
  order.forEach((from, to) => {
    KEYS[start + to] = keys[from];
    ITEMS[start + to] = items[from];
  });
}

function onePass(start: number, end: number, min: number, scale: number, cells: number): void {
  reached("sort-one-pass");
  COUNTS.fill(0, 0, cells);
  countAndSetAside(start, end, min, scale);
  toOffsets(0, cells, start);
  distributeBack(start, end, min, scale, 0, 0);
}

function twoPasses(start: number, end: number, min: number, scale: number, bits: number): void {
  reached("sort-two-passes");
  COUNTS.fill(0);
  countDigits(start, end, min, scale, bits);
  toOffsets(0, 1 << bits, start);
  toOffsets(HIGH, 1 << bits, start);
  distributeAside(start, end, min, scale, (1 << bits) - 1);
  distributeBack(start, end, min, scale, bits, HIGH);
}

function sortWithinCells(start: number, end: number, min: number, scale: number, round: number): void {
  for (let fall = nextFall(start + 1, end); fall < end; fall = nextFall(fall, end)) {
    const cell = ((KEYS[fall] - min) * scale) | 0;
    let from = fall - 1;
    while (from > start && (((KEYS[from - 1] - min) * scale) | 0) === cell) from--;
    while (fall < end && (((KEYS[fall] - min) * scale) | 0) === cell) fall++;
    sortRun(from, fall, round + 1);
  }
}

function radixSort(start: number, end: number, round: number): void {
  findRange(start, end);
  const min = RANGE[0];
  const range = RANGE[1] - min;
  const count = end - start;
  // In a narrow range each whole number has a cell of its own.
  const narrow = range >= 1 && range < Math.min(MOST_CELLS - 1, 4 * count);
  const short = narrow || count <= tuning.onePassRows;
  const bits = Math.min(MOST_DIGIT_BITS, (38 - Math.clz32(count)) >> 1);
  const cells = narrow ? (range | 0) + 1 : short ? Math.min(2 * count, MOST_CELLS) : 1 << (2 * bits);
  const scale = narrow ? 1 : (cells - 1) / range;
  if (round >= MOST_ROUNDS || scale === 0 || scale === Infinity) {
    comparisonSort(start, end);
    return;
  }
  if (short) onePass(start, end, min, scale, cells);
  else twoPasses(start, end, min, scale, bits);
  sortWithinCells(start, end, min, scale, round);
}

function sortRun(start: number, end: number, round: number): void {
  if (end - start <= tuning.insertionRows) insertionSort(start, end);
  else if (nextFall(start + 1, end) < end) radixSort(start, end, round);
  else reached("sort-already-ordered");
}

/** Whether all keys are finite. */
function load(values: Float64Array, sign: number, rows: Int32Array, start: number, count: number): boolean {
  for (let i = 0; i < count; i++) {
    const row = rows[start + i];
    const key = values[row] * sign;
    if (key - key !== 0) return false;
    KEYS[i] = key;
    ITEMS[i] = row;
  }
  return true;
}

function markTies(count: number, level: number): void {
  for (let i = 1; i < count; i++) LEVELS[i] = level + +(KEYS[i] === KEYS[i - 1]);
}

function storeFew(rows: Int32Array, levels: Uint8Array, start: number, count: number): void {
  rows[start] = ITEMS[0];
  for (let i = 1; i < count; i++) {
    rows[start + i] = ITEMS[i];
    levels[start + i] = LEVELS[i];
  }
}

/**
 * Sorts at most `CAPACITY` of `rows` by their `values` times `sign`. After the first, each gets `level` if its key is
 * new and one more if it is a tie. Changes nothing, and gives false, if some key is not finite.
 */
export function sortFinite(
  values: Float64Array,
  sign: number,
  rows: Int32Array,
  levels: Uint8Array,
  start: number,
  end: number,
  level: number,
): boolean {
  const count = end - start;
  if (!load(values, sign, rows, start, count)) return false;
  sortRun(0, count, 0);
  markTies(count, level);
  if (count <= 2 * tuning.insertionRows) storeFew(rows, levels, start, count);
  else {
    rows.set(ITEMS.subarray(0, count), start);
    levels.set(LEVELS.subarray(1, count), start + 1);
  }
  return true;
}
