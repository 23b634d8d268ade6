// Functions of a frame's values as a multiset. Rows enter and leave as the edges move, O(n) times in all.
import { ascendingKey, sortByKeys } from "../../sort/row-sorter.js";
import type { Frames, KernelCall, Tile } from "../tile.js";
import { markedRows } from "./counts.js";

/** The seen rows of a tile in order of value. */
export interface Ranked {
  /** For each position, its rank from 0, or −1 if it is not seen. */
  readonly ranks: Int32Array;
  /** The value at each rank. */
  readonly values: Float64Array;
}

/** With `dense`, equal values share a rank. */
export function rankValues(tile: Tile, { args, seen, valuesKey }: KernelCall, dense: boolean): Ranked {
  return tile.once(`ranks ${dense} ${valuesKey}`, () => {
    const { size, scratch } = tile;
    const input = tile.read(args[0].values);
    const { before, positions } = markedRows(tile, seen);
    const count = before[size];
    const [ranks, values] = [scratch.ints(size).fill(-1), scratch.floats(count)];
    return scratch.briefly(() => {
      const [sorted, levels] = [scratch.copyOf(positions, 0, count), scratch.bytes(count).fill(1)];
      sortByKeys(scratch, [ascendingKey(input)], 0, size, sorted, levels);
      return {
        ranks,
        values: values.subarray(
          0,
          scratch.loops.assignRanks(input, sorted, dense ? levels : null, count, ranks, values),
        ),
      };
    });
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
