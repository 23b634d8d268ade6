// Functions that pick one row. With prefix counts of the rows they may pick, each is O(1) per row.
import type { Numbers } from "../../vector/vector.js";
import type { Frames, Kernel, Tile } from "../tile.js";
import { markedRows } from "./counts.js";

const NONE = -1;

/** The argument at each picked position. Where none is picked: the fallback's value in that row, or null. */
export function pickedValues(
  { scratch }: Tile,
  picked: Int32Array,
  source: Numbers,
  fallback: Numbers | null = null,
): Numbers {
  const values = scratch.floats(picked.length);
  const valid = scratch.bytes(picked.length);
  const { values: from, valid: fromValid } = source;
  for (let i = 0; i < picked.length; i++) {
    const position = picked[i];
    if (position !== NONE) {
      values[i] = from[position];
      valid[i] = fromValid === null ? 1 : fromValid[position];
    } else {
      values[i] = fallback === null ? 0 : fallback.values[i];
      valid[i] = fallback === null ? 0 : fallback.valid === null ? 1 : fallback.valid[i];
    }
  }
  return { values, valid };
}

const shifted =
  (direction: 1 | -1): Kernel =>
  (tile, { args, seen, parameter }) => {
    const { partitions, size } = tile;
    const picked = tile.scratch.ints(size);
    const step = (direction * Math.min(parameter, size)) | 0;
    const marked = seen === null || step === 0 ? null : markedRows(tile, seen);
    for (let partition = 0; partition + 1 < partitions.length; partition++) {
      const low = partitions[partition];
      const high = partitions[partition + 1];
      if (marked === null)
        for (let i = low; i < high; i++) picked[i] = i + step >= low && i + step < high ? i + step : NONE;
      else {
        const { before, positions } = marked;
        for (let i = low; i < high; i++) {
          const index = step < 0 ? before[i] + step : before[i + 1] + step - 1;
          picked[i] = index >= before[low] && index < before[high] ? positions[index] : NONE;
        }
      }
    }
    return pickedValues(tile, picked, tile.readNumbers(args[0]), args.length > 1 ? tile.readNumbers(args[1]) : null);
  };

export const lag = shifted(-1);
export const lead = shifted(1);

function pickNth(
  tile: Tile,
  { args, seen }: Parameters<Kernel>[1],
  { count, pieces }: Frames,
  n: number,
  fromEnd: boolean,
): Numbers {
  const { before, positions } = markedRows(tile, seen);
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
  return pickedValues(tile, picked, tile.readNumbers(args[0]));
}

export const first: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), 1, false);
export const last: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), 1, true);
export const nthValue: Kernel = (tile, call, frames) => pickNth(tile, call, frames(), call.parameter, false);
