// One key of a sort on several. The radix sort must be set up on the same `keys` and `rows`.

import { type Bytes, bit, clearInts, copyInts, type Floats, type Ints, type int, isNan, toInt } from "./portable.js";
import { sortRun, toOffsets } from "./radix.js";
import { BANDS, KEY_CELLS } from "./sizes.js";

/** The first position from `from` whose level is at most `level`, or `end`. */
export function nextStart(levels: Bytes, from: int, end: int, level: int): int {
  let position = from;
  while (position < end && levels[position] > level) position++;
  return position;
}

/** Whether all keys are finite. */
function loadKeys(
  values: Floats,
  valid: Bytes | null,
  sign: number,
  rows: Ints,
  start: int,
  end: int,
  keys: Floats,
): boolean {
  for (let i = start; i < end; i++) {
    const key = values[rows[i]] * sign;
    if (key - key !== 0 || (valid !== null && valid[rows[i]] === 0)) return false;
    keys[i] = key;
  }
  return true;
}

function sortLoaded(keys: Floats, levels: Bytes, start: int, end: int, level: int): void {
  sortRun(start, end, 0);
  for (let i = start + 1; i < end; i++) levels[i] = level + bit(keys[i] === keys[i - 1]);
}

const FINITE = 3;

/** Nulls, NaN and the infinities cannot be scaled, so each forms a band of ties before or after the finite keys. */
function bandOf(values: Floats, valid: Bytes | null, sign: int, nullsFirst: boolean, row: int): int {
  if (valid !== null && valid[row] === 0) return nullsFirst ? 0 : BANDS - 1;
  const value = values[row];
  if (value - value === 0) return FINITE;
  return FINITE + sign * (isNan(value) ? 2 : value > 0 ? 1 : -1);
}

/**
 * Sorts each run of `rows` that ties so far, which is where `levels` is `level`, by one more key. Where that ties too,
 * the level rises by one. `ends` has `BANDS` entries. Gives 1 if some key was null or not finite.
 */
export function sortByKey(
  values: Floats,
  valid: Bytes | null,
  sign: int,
  nullsFirst: boolean,
  level: int,
  rows: Ints,
  levels: Bytes,
  count: int,
  keys: Floats,
  spareRows: Ints,
  ends: Ints,
): int {
  let banded = 0;
  let end = 0;
  for (let start = 0; start < count; start = end) {
    end = nextStart(levels, start + 1, count, level - 1);
    if (end - start === 1) continue;
    if (loadKeys(values, valid, sign, rows, start, end, keys)) {
      sortLoaded(keys, levels, start, end, level);
      continue;
    }
    banded = 1;
    clearInts(ends, BANDS);
    for (let i = start; i < end; i++) ends[bandOf(values, valid, sign, nullsFirst, rows[i])] += 1;
    toOffsets(ends, 0, BANDS, start);
    for (let i = start; i < end; i++) {
      const band = bandOf(values, valid, sign, nullsFirst, rows[i]);
      spareRows[ends[band]] = rows[i];
      ends[band] += 1;
      if (i > start) levels[i] = level + 1;
    }
    copyInts(spareRows, rows, start, end);
    for (let band = 0; band < BANDS; band++) if (ends[band] > start && ends[band] < end) levels[ends[band]] = level;
    loadKeys(values, null, sign, rows, ends[FINITE - 1], ends[FINITE], keys);
    sortLoaded(keys, levels, ends[FINITE - 1], ends[FINITE], level);
  }
  return banded;
}

/** Which of `KEY_CELLS` equal parts of a range holds the key. The first and last also take what lies beyond. */
export function cellOfKey(key: number, min: number, scale: number): int {
  const cell = (key - min) * scale;
  return cell >= KEY_CELLS ? KEY_CELLS - 1 : cell > 0 ? toInt(cell) : 0;
}

/** Replaces each partition id by that of one of its buckets. `shares` has the share of keys before each cell. */
export function toBuckets(
  values: Floats,
  valid: Bytes | null,
  sign: int,
  nullsFirst: boolean,
  min: number,
  scale: number,
  shares: Floats,
  firstBucket: Ints,
  count: int,
  ids: Ints,
): void {
  for (let row = 0; row < count; row++) {
    const first = firstBucket[ids[row]];
    const buckets = firstBucket[ids[row] + 1] - first;
    const value = values[row];
    if (valid !== null && valid[row] === 0) ids[row] = nullsFirst ? first : first + buckets - 1;
    else if (isNan(value)) ids[row] = sign < 0 ? first : first + buckets - 1;
    else ids[row] = first + toInt(shares[cellOfKey(value * sign, min, scale)] * buckets);
  }
}
