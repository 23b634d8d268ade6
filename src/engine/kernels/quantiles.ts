// Percentiles by a cursor in the set of the frame's ranks; see `loops/quantiles.ts`. O(n log n).
import type { Scratch } from "../runtime/scratch.js";
import { reached } from "../tuning.js";
import { doublesOf } from "../vector/blocks.js";
import { framesOf } from "./frames.js";
import { rankValues } from "./multiset.js";
import type { Kernel } from "./tile.js";

/** An empty set for the numbers below `size`; see `loops/rank-set.ts`. */
export function emptyRankSet(scratch: Scratch, size: number): Int32Array {
  const set = scratch.zeroed(scratch.ints(scratch.loops.rankSetLength(size)));
  scratch.loops.startRankSet(set, size);
  return set;
}

export const percentile: Kernel = (tile, call) => {
  reached("sliding-ranks");
  const { scratch } = tile;
  const { count, pieces } = framesOf(tile, call);
  const ranked = rankValues(tile, call, false);
  const [starts, ends] = (["start", "end"] as const).map((side) => {
    if (pieces.length === 1) return pieces[0][side];
    const all = scratch.ints(pieces.length * count);
    for (const [index, piece] of pieces.entries()) all.set(piece[side], index * count);
    return all;
  });
  const [values, valid] = [scratch.floats(count), scratch.bytes(count)];
  scratch.loops.slideQuantile(
    emptyRankSet(scratch, ranked.values.length),
    ranked.ranks,
    ranked.values,
    call.parameter,
    starts,
    ends,
    pieces.length,
    count,
    values,
    valid,
  );
  return doublesOf(values, valid);
};

export const median: Kernel = (tile, call) => percentile(tile, { ...call, parameter: 0.5 });
