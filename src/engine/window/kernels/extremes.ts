// The position of each frame's least or greatest key; of equal ones, the first. O(n) by a monotonic deque.
import { reached } from "../../tuning.js";
import type { Mask } from "../../vector/masks.js";
import type { Kernel, Ranges } from "../tile.js";
import { FlatStates, foldFrames } from "./fold.js";
import { pickedValues } from "./navigation.js";

/** NaN is above every number. */
export const isAbove = (a: number, b: number): boolean => a > b || (Number.isNaN(a) && !Number.isNaN(b));
const beats = (a: number, b: number, greatest: boolean): boolean => (greatest ? isAbove(a, b) : isAbove(b, a));

/** The deque holds the positions that no later one beats, so its front is the best. */
function improveBest(
  keys: Float64Array,
  seen: Mask,
  greatest: boolean,
  { start, end }: Ranges,
  deque: Int32Array,
  best: Int32Array,
): void {
  let front = 0;
  let back = 0;
  let next = 0;
  for (let frame = 0; frame < best.length; frame++) {
    const from = start[frame];
    const to = end[frame];
    if (from === to) continue;
    while (front < back && deque[front] < from) front++;
    for (next = Math.max(next, from); next < to; next++) {
      if (seen !== null && seen[next] === 0) continue;
      const key = keys[next];
      while (back > front && beats(key, keys[deque[back - 1]], greatest)) back--;
      deque[back++] = next;
    }
    if (front < back && (best[frame] < 0 || beats(keys[deque[front]], keys[best[frame]], greatest)))
      best[frame] = deque[front];
  }
}

/** A state is the best position plus one. */
class BestPositions extends FlatStates {
  constructor(
    private readonly keys: Float64Array,
    private readonly greatest: boolean,
  ) {
    super(1);
  }

  add(state: number, position: number): void {
    const best = this.data[state] - 1;
    if (best < 0 || beats(this.keys[position], this.keys[best], this.greatest)) this.data[state] = position + 1;
  }

  append(state: number, other: number): void {
    if (this.data[other] > 0) this.add(state, this.data[other] - 1);
  }
}

/** The last argument is the key, and the first is the result. */
const extreme =
  (greatest: boolean): Kernel =>
  (tile, call, framesOf) => {
    const { args, seen } = call;
    const frames = framesOf();
    const keys = tile.read(args[args.length - 1].values);
    const best = tile.scratch.ints(frames.count).fill(-1);
    if (frames.monotone) {
      reached("extreme-deque");
      const deque = tile.once("deque", () => tile.scratch.ints(tile.size));
      for (const piece of frames.pieces) improveBest(keys, tile.read(seen), greatest, piece, deque, best);
    } else {
      const states = new BestPositions(keys, greatest);
      foldFrames(states, tile.read(seen), tile.size, frames, (frame, state) => {
        best[frame] = states.data[state] - 1;
      });
    }
    return pickedValues(tile, call, best);
  };

export const min = extreme(false);
export const max = extreme(true);
