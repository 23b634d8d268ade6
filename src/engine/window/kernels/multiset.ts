// Functions of a frame's values as a multiset. Rows enter and leave as the edges move, O(n) times in all.
import { ascendingKey, RowSorter } from "../../sort/row-sorter.js";
import type { Mask } from "../../vector/masks.js";
import type { Frames, KernelCall, Tile } from "../tile.js";

/** The seen rows of a tile in order of value. */
export interface Ranked {
  /** For each position, its rank from 0, or −1 if it is not seen. */
  readonly ranks: Int32Array;
  /** The value at each rank. */
  readonly values: Float64Array;
}

function listSeen(mask: Mask, positions: Int32Array): number {
  let count = 0;
  for (let i = 0; i < positions.length; i++) if (mask === null || mask[i] !== 0) positions[count++] = i;
  return count;
}

/** Gives the number of ranks. With `levels`, ties share one. */
function assignRanks(
  input: Float64Array,
  sorted: Int32Array,
  levels: Mask,
  ranks: Int32Array,
  values: Float64Array,
): number {
  let count = 0;
  for (let i = 0; i < sorted.length; i++) {
    if (levels === null || i === 0 || levels[i] === 1) values[count++] = input[sorted[i]];
    ranks[sorted[i]] = count - 1;
  }
  return count;
}

/** With `dense`, equal values share a rank. */
export function rankValues(tile: Tile, { args, seen, valuesKey }: KernelCall, dense: boolean): Ranked {
  return tile.once(`ranks ${dense} ${valuesKey}`, () => {
    const { size, scratch } = tile;
    const input = tile.read(args[0].values);
    const mask = tile.read(seen);
    const [items, levels] = [scratch.ints(size), scratch.bytes(size)];
    const count = listSeen(mask, items);
    new RowSorter([ascendingKey(input)], items, levels).sort(0, count);
    const ranks = scratch.ints(size).fill(-1);
    const values = scratch.floats(count);
    return {
      ranks,
      values: values.subarray(0, assignRanks(input, items.subarray(0, count), dense ? levels : null, ranks, values)),
    };
  });
}

export interface Multiset {
  /** Takes in or gives up the seen rows from `start` up to `end`, if there are any. */
  add(start: number, end: number): void;
  remove(start: number, end: number): void;
  /** Called when it holds exactly the frame's rows. */
  emit(frame: number): void;
}

export function slide({ count, pieces }: Frames, set: Multiset): void {
  for (let frame = 0; frame < count; frame++) {
    // A row can pass from one piece to another, so all leave before any enters.
    for (let piece = 0; frame > 0 && piece < pieces.length; piece++) {
      const { start, end } = pieces[piece];
      set.remove(start[frame - 1], Math.min(end[frame - 1], start[frame]));
      if (end[frame] < end[frame - 1]) set.remove(Math.max(start[frame - 1], end[frame]), end[frame - 1]);
    }
    for (let piece = 0; piece < pieces.length; piece++) {
      const { start, end } = pieces[piece];
      if (frame > 0 && start[frame] < start[frame - 1]) set.add(start[frame], Math.min(end[frame], start[frame - 1]));
      set.add(frame > 0 ? Math.max(start[frame], end[frame - 1]) : start[frame], end[frame]);
    }
    set.emit(frame);
  }
}
