// A value's rank within its frame; see `loops/rank-counts.ts`. O(n log n).
import { reached } from "../tuning.js";
import { doublesOf } from "../vector/blocks.js";
import { framesOf } from "./frames.js";
import { rankValues } from "./multiset.js";
import type { Kernel } from "./tile.js";

export const rollingRank: Kernel = (tile, call) => {
  reached("sliding-counts");
  const { scratch, loops, size } = tile;
  const { ranks, values } = rankValues(tile, call, true);
  const results = scratch.filledFloats(size, 1);
  for (const { start, end } of framesOf(tile, call).pieces)
    loops.addSmallerCounts(scratch.filledInts(values.length + 1, 0), values.length, ranks, start, end, size, results);
  return doublesOf(results, tile.mask(call.seen.mask));
};
