import { type Bytes, type Floats, type Ints, type int, isNan, most } from "./portable.js";

/** NaN is above every number. */
export function isAbove(a: number, b: number): boolean {
  return a > b || (isNan(a) && !isNan(b));
}

export function beats(a: number, b: number, greatest: boolean): boolean {
  return greatest ? isAbove(a, b) : isAbove(b, a);
}

/** A monotonic deque: it holds the positions that no later one beats, so its front is the best. O(n). */
export function improveBest(
  keys: Floats,
  seen: Bytes | null,
  greatest: boolean,
  start: Ints,
  end: Ints,
  count: int,
  deque: Ints,
  best: Ints,
): void {
  let front = 0;
  let back = 0;
  let next = 0;
  for (let frame = 0; frame < count; frame++) {
    const from = start[frame];
    const to = end[frame];
    if (from === to) continue;
    while (front < back && deque[front] < from) front++;
    for (next = most(next, from); next < to; next++) {
      if (seen !== null && seen[next] === 0) continue;
      const key = keys[next];
      while (back > front && beats(key, keys[deque[back - 1]], greatest)) back--;
      deque[back++] = next;
    }
    if (front < back && (best[frame] < 0 || beats(keys[deque[front]], keys[best[frame]], greatest)))
      best[frame] = deque[front];
  }
}
