// The search of an as-of join. The right rows with id k have their keys in order, from `starts[k]` up to `starts[k + 1]`.
// Each search gallops from where the last one ended, so left rows that come in order cost O(1) each.
import { type Floats, type Ints, type int, least, most } from "./portable.js";

/** The first place from `low` up to `high` with a key above `key`, or with `orEqual` one that is not below it. @inline */
function gallop(keys: Floats, low: int, high: int, near: int, key: number, orEqual: boolean): int {
  let from = most(low, least(near, high));
  let to = from;
  for (let step = 1; to < high && !isPast(keys[to], key, orEqual); step = least(step, 1 << 29) << 1) {
    from = to + 1;
    to += least(step, high - to);
  }
  for (let step = 1; from > low && isPast(keys[from - 1], key, orEqual); step = least(step, 1 << 29) << 1) {
    to = from - 1;
    from -= least(step, from - low);
  }
  while (from < to) {
    const middle = from + ((to - from) >> 1);
    if (isPast(keys[middle], key, orEqual)) to = middle;
    else from = middle + 1;
  }
  return from;
}

/** @inline */
function isPast(other: number, key: number, orEqual: boolean): boolean {
  return orEqual ? other >= key : other > key;
}

/** Equal infinities are no distance apart. @inline */
function gapBetween(low: number, high: number): number {
  return low === high ? 0 : high - low;
}

/** Writes the right row that each left row matches, or −1. A left row with id −1 matches nothing. */
export function findClosest(
  leftIds: Ints,
  leftKeys: Floats,
  count: int,
  starts: Ints,
  keys: Floats,
  rows: Ints,
  backward: boolean,
  forward: boolean,
  exact: boolean,
  tolerance: number,
  out: Ints,
): void {
  let near = 0;
  for (let i = 0; i < count; i++) {
    const id = leftIds[i];
    const key = leftKeys[i];
    let match = -1;
    if (id >= 0) {
      const low = starts[id];
      const high = starts[id + 1];
      let gap = tolerance;
      if (backward) {
        near = gallop(keys, low, high, near, key, !exact);
        if (near > low && gapBetween(keys[near - 1], key) <= gap) {
          match = near - 1;
          gap = gapBetween(keys[match], key);
        }
      }
      if (forward) {
        near = gallop(keys, low, high, near, key, exact);
        if (near < high && (match < 0 ? gapBetween(key, keys[near]) <= gap : gapBetween(key, keys[near]) < gap))
          match = near;
      }
    }
    out[i] = match < 0 ? -1 : rows[match];
  }
}

/** False also if there is a NaN beside another key. */
export function neverFalls(keys: Floats, count: int): boolean {
  for (let i = 1; i < count; i++) if (!(keys[i - 1] <= keys[i])) return false;
  return true;
}

/**
 * A backward join of the left rows from `from` up to `to`, where the keys of both sides never fall. `latest` has the last
 * right row of each id among those before `next`, or −1. Returns the new `next`.
 */
export function mergeBackward(
  leftIds: Ints,
  leftKeys: Floats,
  from: int,
  to: int,
  rightIds: Ints,
  rightKeys: Floats,
  next: int,
  rightCount: int,
  exact: boolean,
  tolerance: number,
  latest: Ints,
  out: Ints,
): int {
  let row = next;
  for (let i = from; i < to; i++) {
    const key = leftKeys[i];
    for (; row < rightCount && !isPast(rightKeys[row], key, !exact); row++)
      if (rightIds[row] >= 0) latest[rightIds[row]] = row;
    const match = leftIds[i] < 0 ? -1 : latest[leftIds[i]];
    out[i] = match >= 0 && gapBetween(rightKeys[match], key) <= tolerance ? match : -1;
  }
  return row;
}
