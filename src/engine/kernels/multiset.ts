// Functions of a frame's values as a multiset. Rows enter and leave as the edges move, O(n) times in all.
import { keyOf, readWords } from "../keys/key.js";
import { sortRun } from "../keys/word-sort.js";
import { reached } from "../tuning.js";
import { maskedDoubles } from "../vector/blocks.js";
import { gather } from "../vector/move.js";
import { isNarrow } from "../vector/storage.js";
import { type Mask, valuesOfDoubles } from "../vector/vector.js";
import type { KernelCall } from "./call.js";
import { markedRows } from "./counts.js";
import type { Frames } from "./frames.js";
import type { Tile } from "./tile.js";

/** The seen rows of a tile in order of value. */
interface Ranked {
  /** For each position, its rank from 0, or −1 if it is not seen. */
  readonly ranks: Int32Array;
  /** The value at each rank. */
  readonly values: Float64Array;
}

/** Whole numbers that span no more steps than there are rows need no sort: a rank is the steps from the least value. */
function rankBySteps(
  { scratch, loops, size }: Tile,
  input: Float64Array,
  seen: Mask,
  step: number,
): Ranked | undefined {
  const [min, max] = scratch.briefly(() => {
    const range = scratch.floats(2);
    range.set([Infinity, -Infinity]);
    loops.widenRange(maskedDoubles(scratch, input, seen, Number.NaN), size, range);
    return [range[0], range[1]];
  });
  const count = (max - min) / step + 1;
  if (!(count > 0 && count <= size)) return undefined;
  reached("ranks-by-steps");
  const [ranks, values] = [scratch.ints(size), scratch.floats(count)];
  loops.doublesToCodes(input, min, step, size, ranks);
  if (seen) loops.replaceNulls(ranks, seen, -1, size, ranks);
  loops.codesToDoubles(scratch.filledInts(count, 0, 1), min, step, count, values);
  return { ranks, values };
}

/** With `dense`, equal values share a rank, and there may be ranks that no row has. */
export function rankValues(tile: Tile, { args, seen, valuesKey }: KernelCall, dense: boolean): Ranked {
  return tile.once(`ranks ${dense} ${valuesKey}`, () => {
    const { size, scratch, loops } = tile;
    const [{ storage }] = args;
    const input = tile.doubles(args[0]);
    const bySteps = dense && isNarrow(storage) && rankBySteps(tile, input, tile.mask(seen.mask), storage.step);
    if (bySteps) return bySteps;
    const { before, positions } = markedRows(tile, seen);
    const count = before[size];
    const [ranks, values] = [scratch.filledInts(size, -1), scratch.floats(count)];
    return scratch.briefly(() => {
      const [sorted, levels] = [scratch.ints(count), scratch.bytes(count)];
      const coding = isNarrow(storage)
        ? ({ kind: "whole", min: storage.base, step: storage.step, size: 0 } as const)
        : ({ kind: "double" } as const);
      const seenInput = count < size ? scratch.floats(count) : input;
      if (count < size) gather(loops, 8, input, positions.subarray(0, count), seenInput);
      const words = readWords(scratch, [keyOf(valuesOfDoubles(seenInput), coding)], 0, count);
      const parts = coding.kind === "whole" ? [words] : [words, words.subarray(count)];
      sortRun(
        scratch,
        parts.map((part) => ({ words: part, level: 1 })),
        0,
        sorted,
        levels,
      );
      if (count < size) gather(loops, 4, positions, sorted, sorted);
      return {
        ranks,
        values: values.subarray(0, loops.assignRanks(input, sorted, dense ? levels : null, count, ranks, values)),
      };
    });
  });
}

type Change = (rank: number, by: number) => void;

function move(ranks: Int32Array, start: number, end: number, by: number, change: Change): void {
  for (let i = start; i < end; i++) if (ranks[i] >= 0) change(ranks[i], by);
}

/**
 * Moves through the frames. `change` gets a rank and 1 or −1 for each row that enters or leaves,
 * and `emit` is called when the changes add up to a frame's rows.
 */
export function slide(
  { count, pieces }: Frames,
  { ranks }: Ranked,
  change: Change,
  emit: (frame: number) => void,
): void {
  for (let frame = 0; frame < count; frame++) {
    // A row can pass from one piece to another, so all leave before any enters.
    for (let piece = 0; frame > 0 && piece < pieces.length; piece++) {
      const { start, end } = pieces[piece];
      move(ranks, start[frame - 1], Math.min(end[frame - 1], start[frame]), -1, change);
      if (end[frame] < end[frame - 1]) move(ranks, Math.max(start[frame - 1], end[frame]), end[frame - 1], -1, change);
    }
    for (let piece = 0; piece < pieces.length; piece++) {
      const { start, end } = pieces[piece];
      if (frame > 0 && start[frame] < start[frame - 1])
        move(ranks, start[frame], Math.min(end[frame], start[frame - 1]), 1, change);
      move(ranks, frame > 0 ? Math.max(start[frame], end[frame - 1]) : start[frame], end[frame], 1, change);
    }
    emit(frame);
  }
}
