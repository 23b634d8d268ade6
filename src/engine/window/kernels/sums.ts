// Sums of doubles, and of whole numbers whose every partial sum is safe. O(n), and never by subtraction.
import { reached } from "../../tuning.js";
import type { Frames, Kernel, KernelCall, Ranges, Tile } from "../tile.js";
import { atLeast, seenCounts } from "./counts.js";
import { FlatStates, foldFrames } from "./fold.js";

/** The two stacks of `fold.ts` on bare numbers. Frames that share a start are one forward fold, as a loop would do it. */
function addRanges(values: Float64Array, { start, end }: Ranges, suffixes: Float64Array, sums: Float64Array): void {
  let middle = 0;
  let top = 0;
  let back = 0;
  for (let frame = 0; frame < sums.length; frame++) {
    const from = start[frame];
    const to = end[frame];
    if (from === to) continue;
    if (from > middle) {
      for (let i = top - 1, sum = 0; i >= from; i--) {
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

class Sums extends FlatStates {
  constructor(private readonly values: Float64Array) {
    super(1);
  }

  add(state: number, position: number): void {
    this.data[state] += this.values[position];
  }

  append(state: number, other: number): void {
    this.data[state] += this.data[other];
  }
}

function zeroWhereUnseen(tile: Tile, { args, seen }: KernelCall): Float64Array {
  const values = tile.read(args[0].values);
  const mask = tile.read(seen);
  if (mask === null) return values;
  const masked = tile.scratch.floats(tile.size);
  for (let i = 0; i < masked.length; i++) masked[i] = mask[i] !== 0 ? values[i] : 0;
  return masked;
}

function sumsOf(tile: Tile, call: KernelCall, frames: Frames): Float64Array {
  return tile.once(`sums ${call.inputKey}`, () => {
    const values = zeroWhereUnseen(tile, call);
    const sums = tile.scratch.floats(frames.count).fill(0);
    if (frames.monotone) {
      reached("sum-two-stacks");
      const suffixes = tile.once("suffix sums", () => tile.scratch.floats(tile.size));
      for (const piece of frames.pieces) addRanges(values, piece, suffixes, sums);
    } else {
      const states = new Sums(values);
      foldFrames(states, null, tile.size, frames, (frame, state) => {
        sums[frame] = states.data[state];
      });
    }
    return sums;
  });
}

export const sum: Kernel = (tile, call, frames) => ({
  values: sumsOf(tile, call, frames()),
  valid: call.nullable ? atLeast(tile, seenCounts(tile, call, frames()), 1) : null,
});

function divide(sums: Float64Array, counts: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = sums[i] / counts[i];
  return out;
}

function divideByWidths(sums: Float64Array, { start, end }: Ranges, out: Float64Array): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = sums[i] / (end[i] - start[i]);
  return out;
}

export const avg: Kernel = (tile, call, frames) => {
  const { values: sums, valid } = sum(tile, call, frames);
  const { pieces } = frames();
  const out = tile.scratch.floats(sums.length);
  const countsRows = call.seen === null && pieces.length === 1;
  return {
    values: countsRows ? divideByWidths(sums, pieces[0], out) : divide(sums, seenCounts(tile, call, frames()), out),
    valid,
  };
};
