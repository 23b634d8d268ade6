import type { Mask } from "../../vector/masks.js";
import type { Frames, Kernel, KernelCall, Ranges, Tile } from "../tile.js";

/** The rows of a mask: `before[i]` of them lie before position i, and the k-th is at `positions[k]`. */
export interface Marked {
  readonly before: Int32Array;
  readonly positions: Int32Array;
}

function mark(mask: Mask, size: number, before: Int32Array, positions: Int32Array): number {
  let count = 0;
  for (let i = 0; i < size; i++) {
    before[i] = count;
    positions[count] = i;
    count += mask === null ? 1 : mask[i];
  }
  return count;
}

/** `source` is in slot order, and null marks every row. */
export function markedRows(tile: Tile, source: Mask): Marked {
  const byMask = tile.once("marked", () => new Map<Mask, Marked>());
  const known = byMask.get(source);
  if (known) return known;
  const { size, scratch } = tile;
  const mask = tile.read(source);
  const before = scratch.ints(size + 1);
  const positions = mask === null ? before : scratch.ints(size + 1);
  before[size] = mark(mask, size, before, positions);
  byMask.set(source, { before, positions });
  return { before, positions };
}

function addWidths({ start, end }: Ranges, counts: Float64Array): void {
  for (let i = 0; i < counts.length; i++) counts[i] += end[i] - start[i];
}

function addMarked({ start, end }: Ranges, before: Int32Array, counts: Float64Array): void {
  for (let i = 0; i < counts.length; i++) counts[i] += before[end[i]] - before[start[i]];
}

/** How many rows of a mask each frame holds, from prefix counts. O(n). */
export function countsOf(tile: Tile, source: Mask, { count, pieces }: Frames): Float64Array {
  const counts = tile.scratch.floats(count).fill(0);
  for (const piece of pieces) {
    if (source === null) addWidths(piece, counts);
    else addMarked(piece, markedRows(tile, source).before, counts);
  }
  return counts;
}

export function atLeast({ scratch }: Tile, counts: Float64Array, least: number): Uint8Array {
  const mask = scratch.bytes(counts.length);
  for (let i = 0; i < counts.length; i++) mask[i] = +(counts[i] >= least);
  return mask;
}

export const seenCounts = (tile: Tile, call: KernelCall, frames: Frames): Float64Array =>
  tile.once(`counts ${call.inputKey}`, () => countsOf(tile, call.seen, frames));

export const count: Kernel = (tile, call, frames) => ({ values: seenCounts(tile, call, frames()), valid: null });
