import { isAbove } from "./extremes.js";
import { addScaled, type Bytes, bit, type Floats, type Ints, type int, leastOf, magnitude, toInt } from "./portable.js";

/** Appends a digit with `size` codes, of which null has the last. `keep` is 0 for the first digit, and else `size`. */
export function addDigit(
  values: Floats,
  valid: Bytes | null,
  min: number,
  size: int,
  keep: int,
  count: int,
  ids: Ints,
): void {
  if (valid === null) addScaled(values, 0, count, min, 1, keep, ids);
  else
    for (let row = 0; row < count; row++)
      ids[row] = ids[row] * keep + (valid[row] === 0 ? size - 1 : toInt(values[row] - min));
}

/** Widens `range`, a minimum and a maximum, to hold the values. */
export function widenRange(values: Floats, valid: Bytes | null, count: int, range: Floats): void {
  if (valid === null) {
    widenTo(leastOf(values, 0, count, 1), range);
    widenTo(-leastOf(values, 0, count, -1), range);
  } else for (let row = 0; row < count; row++) if (valid[row] !== 0) widenTo(values[row], range);
}

function widenTo(value: number, range: Floats): void {
  if (value < range[0]) range[0] = value;
  if (value > range[1]) range[1] = value;
}

export function countIds(ids: Ints, count: int, table: Ints): void {
  for (let row = 0; row < count; row++) table[ids[row]] += 1;
}

/** Replaces each id by its group's next free slot. */
export function takeSlots(next: Ints, count: int, ids: Ints): void {
  for (let row = 0; row < count; row++) {
    const id = ids[row];
    const slot = next[id];
    next[id] = slot + 1;
    ids[row] = slot;
  }
}

// The table of these holds each group's count, and then its value.

export function addCounts(ids: Ints, seen: Bytes | null, count: int, table: Floats): void {
  for (let row = 0; row < count; row++) table[2 * ids[row]] += seen === null ? 1 : seen[row];
}

// These two give the sum of the values' sizes, which tells whether sums of whole numbers are exact.

export function addSums(ids: Ints, values: Floats, seen: Bytes | null, count: int, table: Floats): number {
  let size: number = 0;
  for (let row = 0; row < count; row++) {
    if (seen !== null && seen[row] === 0) continue;
    const at = 2 * ids[row];
    table[at] += 1;
    table[at + 1] += values[row];
    size += magnitude(values[row]);
  }
  return size;
}

/** With one group the sum stays in a register. */
export function addAll(values: Floats, seen: Bytes | null, count: int, table: Floats): number {
  let rows = 0;
  let sum = table[1];
  let size: number = 0;
  for (let row = 0; row < count; row++) {
    if (seen !== null && seen[row] === 0) continue;
    rows++;
    sum += values[row];
    size += magnitude(values[row]);
  }
  table[0] += rows;
  table[1] = sum;
  return size;
}

export function addExtremes(
  ids: Ints,
  values: Floats,
  seen: Bytes | null,
  greatest: boolean,
  count: int,
  table: Floats,
): void {
  for (let row = 0; row < count; row++) {
    if (seen !== null && seen[row] === 0) continue;
    const at = 2 * ids[row];
    const value = values[row];
    if (table[at] === 0 || (greatest ? isAbove(value, table[at + 1]) : isAbove(table[at + 1], value)))
      table[at + 1] = value;
    table[at] += 1;
  }
}

/** Marks the rows whose key, times `sign`, is null or not beyond their group's `worst`. */
export function markContenders(
  ids: Ints,
  values: Floats,
  valid: Bytes | null,
  sign: int,
  worst: Floats,
  count: int,
  out: Bytes,
): void {
  for (let row = 0; row < count; row++) {
    out[row] = bit(!(values[row] * sign > worst[ids[row]])) | (valid === null ? 0 : valid[row] ^ 1);
  }
}

/** Lists the rows, counted from `first`, whose group is not yet in `seen`. Gives how many. */
export function listFirstRows(ids: Ints, first: int, count: int, seen: Bytes, rows: Ints): int {
  let found = 0;
  for (let row = 0; row < count; row++) {
    if (seen[ids[row]] !== 0) continue;
    seen[ids[row]] = 1;
    rows[found++] = first + row;
  }
  return found;
}
