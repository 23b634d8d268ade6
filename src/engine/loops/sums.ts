import type { Bytes, Floats, Ints, int } from "./portable.js";

/** Two stacks, as in `kernels/fold.ts`, on bare numbers. Frames that share a start are one forward fold, as a loop would do it. */
export function addRanges(values: Floats, start: Ints, end: Ints, count: int, suffixes: Floats, sums: Floats): void {
  let middle = 0;
  let top = 0;
  let back: number = 0;
  for (let frame = 0; frame < count; frame++) {
    const from = start[frame];
    const to = end[frame];
    if (from === to) continue;
    if (from > middle) {
      let sum: number = 0;
      for (let i = top - 1; i >= from; i--) {
        sum += values[i];
        suffixes[top - 1 - i] = sum;
      }
      if (top < from) top = from;
      middle = top;
      back = 0;
    }
    for (; top < to; top++) back += values[top];
    sums[frame] += from < middle ? suffixes[middle - 1 - from] + back : back;
  }
}

export function zeroUnseen(values: Floats, seen: Bytes, size: int, out: Floats): void {
  for (let i = 0; i < size; i++) out[i] = seen[i] !== 0 ? values[i] : 0;
}

/** Adds each range's number of rows, or with `before`, which holds prefix counts, its number of marked rows. */
export function addWidths(start: Ints, end: Ints, before: Ints | null, count: int, counts: Floats): void {
  for (let i = 0; i < count; i++) counts[i] += before === null ? end[i] - start[i] : before[end[i]] - before[start[i]];
}

export function markAtLeast(counts: Floats, fewest: number, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[i] = counts[i] >= fewest ? 1 : 0;
}

/**
 * A running count (without `values`), sum or average, straight from slot to slot, in arrays that start at slot `base`.
 * Rows tie while their level is above `peerLevel`.
 */
export function addRunning(
  order: Ints,
  levels: Bytes,
  size: int,
  partitionLevel: int,
  peerLevel: int,
  base: int,
  values: Floats | null,
  seen: Bytes | null,
  averages: boolean,
  results: Floats,
  valid: Bytes | null,
): void {
  let count: number = 0;
  let sum: number = 0;
  let firstPeer = 0;
  for (let position = 0; position < size; position++) {
    const slot = order[position] - base;
    if (seen === null || seen[slot] !== 0) {
      count += 1;
      if (values !== null) sum += values[slot];
    }
    const nextLevel = position + 1 < size ? levels[position + 1] : 0;
    if (nextLevel > peerLevel) continue;
    const result = values === null ? count : averages ? sum / count : sum;
    for (; firstPeer <= position; firstPeer++) {
      results[order[firstPeer] - base] = result;
      if (valid !== null) valid[order[firstPeer] - base] = count > 0 ? 1 : 0;
    }
    if (nextLevel <= partitionLevel) {
      count = 0;
      sum = 0;
    }
  }
}
