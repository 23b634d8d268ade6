// Functions of a frame's values as a multiset. Rows enter and leave as the edges move, O(n) times in all.
import { keyOf, readWords } from "../keys/key.js";
import { sortRun } from "../keys/word-sort.js";
import { reached } from "../tuning.js";
import { gather } from "../vector/move.js";
import { isNarrow } from "../vector/storage.js";
import { valuesOfDoubles } from "../vector/vector.js";
import type { KernelCall } from "./call.js";
import { markedRows } from "./counts.js";
import type { Frames } from "./frames.js";
import { visitSeenValues } from "./seen-values.js";
import type { Tile } from "./tile.js";

/** The seen rows of a tile in order of value. */
interface Ranked {
  /** For each position, its rank from 0, or −1 if it is not seen. */
  readonly ranks: Int32Array;
  /** The value at each rank. */
  readonly values: Float64Array;
}

/** Whole numbers that span no more steps than there are rows need no sort: a rank is the steps from the least value. */
function rankBySteps(tile: Tile, call: KernelCall, step: number): Ranked | undefined {
  const { scratch, loops, size } = tile;
  const range = scratch.floats(2);
  range.set([Infinity, -Infinity]);
  visitSeenValues(tile, call, Number.NaN, (input) => loops.widenRange(input, input.length, range));
  const [min, max] = [range[0], range[1]];
  const count = (max - min) / step + 1;
  if (!(count > 0 && count <= size)) return undefined;
  reached("ranks-by-steps");
  const [ranks, values, seen] = [scratch.ints(size), scratch.floats(count), tile.mask(call.seen.mask)];
  visitSeenValues(tile, call, min, (input, from) =>
    loops.doublesToCodes(input, min, step, input.length, ranks.subarray(from)),
  );
  if (seen) loops.replaceNulls(ranks, seen, -1, size, ranks);
  scratch.briefly(() => loops.codesToDoubles(scratch.filledInts(count, 0, 1), min, step, count, values));
  return { ranks, values };
}

/** With `dense`, equal values share a rank, and there may be ranks that no row has. */
export function rankValues(tile: Tile, call: KernelCall, dense: boolean): Ranked {
  const { args, seen, valuesKey } = call;
  return tile.once(`ranks ${dense} ${valuesKey}`, () => {
    const { size, scratch, loops } = tile;
    const [{ storage }] = args;
    const bySteps = dense && isNarrow(storage) && rankBySteps(tile, call, storage.step);
    if (bySteps) return bySteps;
    const input = tile.doubles(args[0]);
    const marked = seen.mask && markedRows(tile, seen);
    const count = marked ? marked.before[size] : size;
    const positions = marked && count < size ? marked.positions.subarray(0, count) : null;
    const [ranks, values] = [scratch.filledInts(size, -1), scratch.floats(count)];
    return scratch.briefly(() => {
      const [sorted, levels] = [scratch.ints(count), scratch.bytes(count)];
      const coding = isNarrow(storage)
        ? ({ kind: "whole", min: storage.base, step: storage.step, size: 0 } as const)
        : ({ kind: "double" } as const);
      const seenInput = positions ? scratch.floats(count) : input;
      if (positions) gather(loops, 8, input, positions, seenInput);
      const words = readWords(scratch, [keyOf(valuesOfDoubles(seenInput), coding)], 0, count);
      const parts = coding.kind === "whole" ? [words] : [words, words.subarray(count)];
      sortRun(
        scratch,
        parts.map((part) => ({ words: part, level: 1 })),
        0,
        sorted,
        levels,
      );
      if (positions) gather(loops, 4, positions, sorted, sorted);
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

/** Room for the start and the end of each piece of the frame that a sliding state holds. At first all are empty. */
export const heldEdges = ({ scratch }: Tile, { pieces }: Frames): Int32Array =>
  scratch.filledInts(2 * pieces.length, 0);

/** The values of one frame. */
export interface Multiset {
  /** A row of this rank enters, with `by` 1, or leaves, with −1. */
  readonly change: Change;
  /** See `heldEdges`. */
  readonly held: Int32Array;
}

/** Moves a multiset through the frames, and calls `emit` when it holds a frame's rows. */
export function slide(
  { count, pieces }: Frames,
  { ranks }: Ranked,
  { change, held }: Multiset,
  emit: (frame: number) => void,
): void {
  for (let frame = 0; frame < count; frame++) {
    // A row can pass from one piece to another, so all leave before any enters.
    for (let piece = 0; piece < pieces.length; piece++) {
      const oldStart = held[2 * piece];
      const oldEnd = held[2 * piece + 1];
      const end = pieces[piece].end[frame];
      move(ranks, oldStart, Math.min(oldEnd, pieces[piece].start[frame]), -1, change);
      if (end < oldEnd) move(ranks, Math.max(oldStart, end), oldEnd, -1, change);
    }
    for (let piece = 0; piece < pieces.length; piece++) {
      const oldStart = held[2 * piece];
      const start = pieces[piece].start[frame];
      const end = pieces[piece].end[frame];
      if (start < oldStart) move(ranks, start, Math.min(end, oldStart), 1, change);
      move(ranks, Math.max(start, held[2 * piece + 1]), end, 1, change);
      held[2 * piece] = start;
      held[2 * piece + 1] = end;
    }
    emit(frame);
  }
}
