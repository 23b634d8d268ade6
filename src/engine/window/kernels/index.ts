import type { FunctionName } from "../../../../plan/functions/names.js";
import type { Numbers } from "../../vector/vector.js";
import type { Frames, Kernel, KernelCall, Tile } from "../tile.js";
import { atLeast, count, countsOf } from "./counts.js";
import { ewm } from "./ewm.js";
import { max, min } from "./extremes.js";
import { countDistinct, mode } from "./frequencies.js";
import { collectList, collectSet } from "./lists.js";
import { corr, covarPop, covarSamp, kurtosis, skewness, stddev, stddevPop, variance, varPop } from "./moments.js";
import { first, lag, last, lead, nthValue } from "./navigation.js";
import { percentile } from "./quantiles.js";
import { cumeDist, denseRank, ntile, percentRank, rank, rowNumber } from "./ranking.js";
import { avg, sum } from "./sums.js";
import { apply, userAggregate } from "./user-functions.js";
import { wideSumOrAvg } from "./wide-sums.js";

const orWide =
  (narrow: Kernel): Kernel =>
  (tile, call, frames) =>
    (call.boxed ? wideSumOrAvg : narrow)(tile, call, frames);

const KERNELS: Record<FunctionName, Kernel> = {
  ...{ rowNumber, rank, denseRank, percentRank, cumeDist, ntile },
  ...{ lag, lead, first, last, nthValue, ewm },
  ...{ count, sum: orWide(sum), avg: orWide(avg) },
  ...{ stddev, stddevPop, variance, varPop, skewness, kurtosis, corr, covarSamp, covarPop },
  ...{ min, max, minBy: min, maxBy: max, boolAnd: min, boolOr: max },
  ...{ median: percentile, percentile, mode, countDistinct },
  ...{ collectList, collectSet, apply, userAggregate },
};

export function runKernel(tile: Tile, call: KernelCall, frames: () => Frames): Numbers {
  const { values, valid } = KERNELS[call.fn](tile, call, frames);
  if (call.minPeriods === 0) return { values, valid };
  const enough = atLeast(tile, countsOf(tile, call.counted, frames()), call.minPeriods);
  if (valid !== null) for (let i = 0; i < enough.length; i++) enough[i] &= valid[i];
  return { values, valid: enough };
}
