// Sums of doubles, and of whole numbers whose every partial sum is safe. O(n), and never by subtraction.

import { divide } from "../../loops/arithmetic.js";
import { addRanges, zeroUnseen } from "../../loops/sums.js";
import { reached } from "../../tuning.js";
import type { Frames, Kernel, KernelCall, Tile } from "../tile.js";
import { atLeast, seenCounts } from "./counts.js";
import { FlatStates, foldFrames } from "./fold.js";

class Sums extends FlatStates {
  readonly #values: Float64Array;

  constructor(values: Float64Array) {
    super(1);
    this.#values = values;
  }

  add(state: number, position: number): void {
    this.data[state] += this.#values[position];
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
  tile.scratch.fast(zeroUnseen)(values, mask, tile.size, masked);
  return masked;
}

function sumsOf(tile: Tile, call: KernelCall, frames: Frames): Float64Array {
  return tile.once(`sums ${call.inputKey}`, () => {
    const values = zeroWhereUnseen(tile, call);
    const sums = tile.scratch.floats(frames.count).fill(0);
    if (frames.monotone) {
      reached("sum-two-stacks");
      const suffixes = tile.once("suffix sums", () => tile.scratch.floats(tile.size));
      for (const { start, end } of frames.pieces)
        tile.scratch.fast(addRanges)(values, start, end, frames.count, suffixes, sums);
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

export const avg: Kernel = (tile, call, frames) => {
  const { values: sums, valid } = sum(tile, call, frames);
  const values = tile.scratch.floats(sums.length);
  tile.scratch.fast(divide)(sums, -1, seenCounts(tile, call, frames()), -1, values.length, values);
  return { values, valid };
};
