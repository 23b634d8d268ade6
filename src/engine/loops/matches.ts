// The pairs of a join. Each row has the id of its key, or −1 if it can match nothing.
// The right rows with id k are `rows[starts[k]]` up to `rows[starts[k + 1]]`.
import { type Bytes, type Ints, type int, most } from "./portable.js";

/** `starts` comes zeroed, with `ids + 2` entries. Returns the most rows that one id has. */
export function indexMatches(rightIds: Ints, count: int, ids: int, starts: Ints, rows: Ints): int {
  for (let row = 0; row < count; row++) if (rightIds[row] >= 0) starts[rightIds[row] + 2] += 1;
  let largest = 0;
  for (let id = 2; id < ids + 2; id++) {
    largest = most(largest, starts[id]);
    starts[id] += starts[id - 1];
  }
  for (let row = 0; row < count; row++) {
    if (rightIds[row] < 0) continue;
    rows[starts[rightIds[row] + 1]] = row;
    starts[rightIds[row] + 1] += 1;
  }
  return largest;
}

/** Writes each left row's first match, or −1. */
export function firstMatches(leftIds: Ints, starts: Ints, rows: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) {
    const id = leftIds[i];
    out[i] = id >= 0 && starts[id] < starts[id + 1] ? rows[starts[id]] : -1;
  }
}

/** How many pairs the left rows make, when each makes at least `fewest`. */
export function countPairs(leftIds: Ints, starts: Ints, fewest: int, count: int): number {
  let total: number = 0;
  for (let i = 0; i < count; i++)
    total += most(fewest, leftIds[i] < 0 ? 0 : starts[leftIds[i] + 1] - starts[leftIds[i]]);
  return total;
}

/** Lists those pairs. A row that is kept without a match has −1 on the right. */
export function listPairs(
  leftIds: Ints,
  starts: Ints,
  rows: Ints,
  fewest: int,
  first: int,
  count: int,
  left: Ints,
  right: Ints,
): void {
  let next = 0;
  for (let i = 0; i < count; i++) {
    const start = leftIds[i] < 0 ? 0 : starts[leftIds[i]];
    const matches = leftIds[i] < 0 ? 0 : starts[leftIds[i] + 1] - start;
    for (let match = 0; match < most(matches, fewest); match++) {
      left[next] = first + i;
      right[next++] = matches === 0 ? -1 : rows[start + match];
    }
  }
}

/** Marks the right rows that no left row matches. `met` comes zeroed, with an entry per id. */
export function markUnmatched(
  leftIds: Ints,
  leftCount: int,
  rightIds: Ints,
  rightCount: int,
  met: Bytes,
  out: Bytes,
): void {
  for (let i = 0; i < leftCount; i++) if (leftIds[i] >= 0) met[leftIds[i]] = 1;
  for (let i = 0; i < rightCount; i++) out[i] = rightIds[i] < 0 ? 1 : met[rightIds[i]] ^ 1;
}
