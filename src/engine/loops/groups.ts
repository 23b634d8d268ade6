// Aggregates per group, straight from the rows. `ids` has each row's group; without it there is one group.
import { beats } from "./extremes.js";
import { type Bytes, type Floats, type Ints, type int, isNan, toNumber } from "./portable.js";

export function addCounts(ids: Ints, seen: Bytes | null, count: int, counts: Ints): void {
  if (seen === null) for (let i = 0; i < count; i++) counts[ids[i]] += 1;
  else for (let i = 0; i < count; i++) counts[ids[i]] += seen[i];
}

export function addSums(ids: Ints | null, values: Floats, count: int, sums: Floats): void {
  if (ids === null) {
    let sum = sums[0];
    for (let i = 0; i < count; i++) sum += values[i];
    sums[0] = sum;
  } else for (let i = 0; i < count; i++) sums[ids[i]] += values[i];
}

/** Each group's `best` starts as the value that every other one beats: −∞ for the greatest, and NaN for the least. */
export function addExtremes(ids: Ints | null, values: Floats, greatest: boolean, count: int, best: Floats): void {
  if (ids === null) {
    for (let i = 0; i < count; i++) if (beats(values[i], best[0], greatest)) best[0] = values[i];
  } else if (greatest) {
    for (let i = 0; i < count; i++) if (!(values[i] <= best[ids[i]]) && !isNan(best[ids[i]])) best[ids[i]] = values[i];
  } else
    for (let i = 0; i < count; i++) if (!(values[i] >= best[ids[i]]) && !isNan(values[i])) best[ids[i]] = values[i];
}

export function mergeCounts(more: Ints, count: int, counts: Floats): void {
  for (let i = 0; i < count; i++) counts[i] += toNumber(more[i]);
}

export function mergeExtremes(more: Floats, greatest: boolean, count: int, best: Floats): void {
  for (let i = 0; i < count; i++) if (beats(more[i], best[i], greatest)) best[i] = more[i];
}

/** Appends to `rows`, which has `found` entries, the rows whose group is not yet `met`. Returns the new length. */
export function listFirstRows(ids: Ints, first: int, count: int, met: Bytes, found: int, rows: Ints): int {
  let length = found;
  for (let i = 0; i < count; i++) {
    if (met[ids[i]] !== 0) continue;
    met[ids[i]] = 1;
    rows[length++] = first + i;
  }
  return length;
}
