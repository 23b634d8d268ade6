import { reached } from "../tuning.js";
import { doublesOf } from "../vector/blocks.js";
import { atLeast, runningCounts } from "./counts.js";
import type { Kernel } from "./tile.js";

/** The exponentially weighted mean, by its recurrence. O(n). */
export const ewm: Kernel = (tile, { args, seen, parameter: alpha }) => {
  reached("recurrence");
  const { scratch, partitions, partitionCount } = tile;
  const [mask, means] = [tile.mask(seen.mask), scratch.floats(tile.size)];
  tile.loops.runWeightedMeans(tile.doubles(args[0]), mask, alpha, partitions, partitionCount, tile.carried(2), means);
  return doublesOf(means, mask && atLeast(scratch, runningCounts(tile, mask), 1));
};
