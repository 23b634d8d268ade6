// Orders the matches that `range-search.ts` lists, and keeps those that meet the rest of a join's condition.
import { type Bytes, type Ints, type int, most } from "./portable.js";
import { takeNext, toOffsets } from "./radix.js";

/** Sorts the row numbers from `start` up to `end`, in linear time. `spare` is as long, and `bins` has 256 entries. */
function sortRowNumbers(rows: Ints, start: int, end: int, mostInserted: int, spare: Ints, bins: Ints): void {
  let greatest = rows[start];
  let isSorted = true;
  for (let at = start + 1; at < end; at++) {
    if (rows[at] < greatest) isSorted = false;
    greatest = most(greatest, rows[at]);
  }
  if (isSorted) return;
  if (end - start <= mostInserted) {
    for (let at = start + 1; at < end; at++) {
      const row = rows[at];
      let to = at;
      for (; to > start && rows[to - 1] > row; to--) rows[to] = rows[to - 1];
      rows[to] = row;
    }
    return;
  }
  for (let shift = 0; shift < 32 && greatest >> shift > 0; shift += 8) {
    for (let bin = 0; bin < 256; bin++) bins[bin] = 0;
    for (let at = start; at < end; at++) bins[(rows[at] >> shift) & 255] += 1;
    toOffsets(bins, 0, 256, 0);
    for (let at = start; at < end; at++) spare[takeNext(bins, (rows[at] >> shift) & 255)] = rows[at];
    for (let at = start; at < end; at++) rows[at] = spare[at - start];
  }
}

/** Puts each left row's matches in row order. Those of the i-th are from `offsets[i]` up to `offsets[i + 1]`. */
export function sortMatches(offsets: Ints, count: int, mostInserted: int, spare: Ints, bins: Ints, rows: Ints): void {
  for (let i = 0; i < count; i++)
    if (offsets[i + 1] - offsets[i] > 1) sortRowNumbers(rows, offsets[i], offsets[i + 1], mostInserted, spare, bins);
}

/** Writes `first + i` from `offsets[i]` up to `offsets[i + 1]`. */
export function listOwners(offsets: Ints, first: int, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) for (let at = offsets[i]; at < offsets[i + 1]; at++) out[at] = first + i;
}

/** Moves the matches that `kept` marks to the front, at most `enough` for each left row. Writes how many each has, and returns their sum. */
export function keepMatches(kept: Bytes, offsets: Ints, count: int, enough: int, matches: Ints, counts: Ints): int {
  let next = 0;
  for (let i = 0; i < count; i++) {
    const first = next;
    for (let at = offsets[i]; at < offsets[i + 1] && next - first < enough; at++) {
      matches[next] = matches[at];
      next += kept[at];
    }
    counts[i] = next - first;
  }
  return next;
}

/** Where the longest run of rows from `from` ends whose counts add up to at most `limit`. It has at least one row. */
export function endOfBatch(counts: Ints, from: int, count: int, limit: number): int {
  let total: number = counts[from];
  let to = from + 1;
  for (; to < count && total + counts[to] <= limit; to++) total += counts[to];
  return to;
}

export function sumOfCounts(counts: Ints, count: int): number {
  let total: number = 0;
  for (let i = 0; i < count; i++) total += counts[i];
  return total;
}

export function largestCount(counts: Ints, count: int): int {
  let largest = 0;
  for (let i = 0; i < count; i++) largest = most(largest, counts[i]);
  return largest;
}
