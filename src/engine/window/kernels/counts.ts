import { remember } from "../../../../plan/remember.js";
import { markRows } from "../../loops/picks.js";
import { addWidths, markAtLeast } from "../../loops/sums.js";
import type { Mask } from "../../vector/masks.js";
import type { Frames, Kernel, KernelCall, Tile } from "../tile.js";

/** The rows of a mask: `before[i]` of them lie before position i, and the k-th is at `positions[k]`. */
export interface Marked {
  readonly before: Int32Array;
  readonly positions: Int32Array;
}

/** `source` is in slot order, and null marks every row. */
export function markedRows(tile: Tile, source: Mask): Marked {
  const byMask = tile.once("marked", () => new Map<Mask, Marked>());
  return remember(byMask, source, () => {
    const { size, scratch } = tile;
    const mask = tile.read(source);
    const before = scratch.ints(size + 1);
    const positions = mask === null ? before : scratch.ints(size + 1);
    scratch.fast(markRows)(mask, size, before, positions);
    return { before, positions };
  });
}

/** How many rows of a mask each frame holds, from prefix counts. O(n). */
export function countsOf(tile: Tile, source: Mask, { count, pieces }: Frames): Float64Array {
  const counts = tile.scratch.floats(count).fill(0);
  const before = source && markedRows(tile, source).before;
  for (const { start, end } of pieces) tile.scratch.fast(addWidths)(start, end, before, count, counts);
  return counts;
}

export function atLeast({ scratch }: Tile, counts: Float64Array, least: number): Uint8Array {
  const mask = scratch.bytes(counts.length);
  scratch.fast(markAtLeast)(counts, least, counts.length, mask);
  return mask;
}

export const seenCounts = (tile: Tile, call: KernelCall, frames: Frames): Float64Array =>
  tile.once(`counts ${call.inputKey}`, () => countsOf(tile, call.seen, frames));

export const count: Kernel = (tile, call, frames) => ({ values: seenCounts(tile, call, frames()), valid: null });
