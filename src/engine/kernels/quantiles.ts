// Percentiles by a cursor in the set of the frame's ranks; see `loops/quantiles.ts`. O(n log n).
import type { Scratch } from "../runtime/scratch.js";
import { reached } from "../tuning.js";
import { doublesOf } from "../vector/blocks.js";
import { isNarrow } from "../vector/storage.js";
import { atLeast, countsOf } from "./counts.js";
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
  // Doubles keep a rank each, since −0 and 0 are equal but are different results.
  const ranked = rankValues(tile, call, isNarrow(call.args[0].storage));
  const [starts, ends] = (["start", "end"] as const).map((side) => {
    if (pieces.length === 1) return pieces[0][side];
    const all = scratch.ints(pieces.length * count);
    for (const [index, piece] of pieces.entries()) all.set(piece[side], index * count);
    return all;
  });
  const [sizes, values] = [countsOf(tile, call), scratch.floats(count)];
  scratch.loops.slideQuantile(
    emptyRankSet(scratch, ranked.values.length),
    scratch.filledInts(ranked.values.length, 0),
    ranked.ranks,
    ranked.values,
    call.parameter,
    starts,
    ends,
    pieces.length,
    sizes,
    count,
    values,
  );
  return doublesOf(values, call.nullable ? atLeast(scratch, sizes, 1) : null);
};

export const median: Kernel = (tile, call) => percentile(tile, { ...call, parameter: 0.5 });
