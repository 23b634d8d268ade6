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
