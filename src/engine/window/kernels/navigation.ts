// Functions that pick one row. With prefix counts of the rows they may pick, each is O(1) per row.
import { pickFloats, pickValid, shiftRows } from "../../loops/picks.js";
import type { Numbers } from "../../vector/vector.js";
import type { Frames, Kernel, KernelCall, Tile } from "../tile.js";
import { type Marked, markedRows } from "./counts.js";

const NONE = -1;

/** The first argument at each picked position. Where none is picked: the fallback's value in that row, or null. */
export function pickedValues(
  tile: Tile,
  { args, nullable }: KernelCall,
  picked: Int32Array,
  fallback: Numbers | null = null,
): Numbers {
  const { scratch } = tile;
  const source = tile.readNumbers(args[0]);
  const [values, valid] = [scratch.floats(picked.length), nullable ? scratch.bytes(picked.length) : null];
  scratch.fast(pickFloats)(picked, source.values, fallback?.values ?? null, picked.length, values);
  if (valid)
    scratch.fast(pickValid)(picked, source.valid, fallback?.valid ?? null, fallback ? 1 : 0, picked.length, valid);
  return { values, valid };
}

function shiftMarked(low: number, high: number, step: number, { before, positions }: Marked, picked: Int32Array): void {
  for (let i = low; i < high; i++) {
    const index = step < 0 ? before[i] + step : before[i + 1] + step - 1;
    picked[i] = index >= before[low] && index < before[high] ? positions[index] : NONE;
  }
}

const shifted =
  (direction: 1 | -1): Kernel =>
  (tile, call) => {
    const { args, seen, parameter } = call;
    const { partitions, size } = tile;
    const picked = tile.scratch.ints(size);
    const step = (direction * Math.min(parameter, size)) | 0;
    const marked = seen === null || step === 0 ? null : markedRows(tile, seen);
    if (marked === null) tile.scratch.fast(shiftRows)(partitions, partitions.length - 1, step, picked);
    else
      for (let i = 1; i < partitions.length; i++) shiftMarked(partitions[i - 1], partitions[i], step, marked, picked);
    return pickedValues(tile, call, picked, args.length > 1 ? tile.readNumbers(args[1]) : null);
  };

export const lag = shifted(-1);
export const lead = shifted(1);

function pickNth(tile: Tile, call: KernelCall, { count, pieces }: Frames, n: number, fromEnd: boolean): Numbers {
  const { before, positions } = markedRows(tile, call.seen);
  const ordered = fromEnd ? pieces.toReversed() : pieces;
  const picked = tile.scratch.ints(count).fill(NONE);
  for (let i = 0; i < count; i++) {
    for (let piece = 0, skip = n - 1; piece < ordered.length; piece++) {
      const low = before[ordered[piece].start[i]];
      const high = before[ordered[piece].end[i]];
      if (skip < high - low) {
        picked[i] = positions[fromEnd ? high - 1 - skip : low + skip];
        break;
      }
      skip -= high - low;
    }
  }
  return pickedValues(tile, call, picked);
}

export const first: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), 1, false);
export const last: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), 1, true);
export const nthValue: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), call.parameter, false);
