import { slideQuantile } from "../../loops/quantiles.js";
import { rankSetLength, startRankSet } from "../../loops/rank-set.js";
import type { Scratch } from "../../threads/scratch.js";
import type { Kernel } from "../tile.js";
import { rankValues } from "./multiset.js";

/** An empty set for the numbers below `size`; see `loops/rank-set.ts`. */
export function emptyRankSet(scratch: Scratch, size: number): Int32Array {
  const set = scratch.ints(scratch.fast(rankSetLength)(size)).fill(0);
  scratch.fast(startRankSet)(set, size);
  return set;
}

export const percentile: Kernel = (tile, call, frames) => {
  const { scratch } = tile;
  const { count, pieces } = frames();
  const ranked = rankValues(tile, call, false);
  const [starts, ends] = (["start", "end"] as const).map((side) => {
    if (pieces.length === 1) return pieces[0][side];
    const all = scratch.ints(pieces.length * count);
    for (const [index, piece] of pieces.entries()) all.set(piece[side], index * count);
    return all;
  });
  const [values, valid] = [scratch.floats(count), scratch.bytes(count)];
  const fraction = call.fn === "median" ? 0.5 : call.parameter;
  scratch.fast(slideQuantile)(
    emptyRankSet(scratch, ranked.values.length),
    ranked.ranks,
    ranked.values,
    fraction,
    starts,
    ends,
    pieces.length,
    count,
    values,
    valid,
  );
  return { values, valid };
};
