// Exact sums of any size, as differences of prefix sums. O(n). Subtracting is safe here, since nothing is rounded.
import { scaleOf } from "../../../../plan/types.js";
import type { Exact } from "../../../../plan/values/cell.js";
import { addExact, checkFits, divideExact, negateExact, shiftDigits } from "../../../../plan/values/exact.js";
import { reached } from "../../tuning.js";
import type { Boxed, Kernel } from "../tile.js";
import { CellResults, cellReader } from "./boxed.js";
import { seenCounts } from "./counts.js";

export const wideSumOrAvg: Kernel = (tile, call, framesOf) => {
  reached("sum-wide");
  const frames = framesOf();
  const { args, result } = call.boxed as Boxed;
  const cellAt = cellReader(tile, call, 0);
  const seen = tile.read(call.seen);
  const before: Exact[] = [0];
  for (let i = 0; i < tile.size; i++)
    before.push(seen === null || seen[i] !== 0 ? addExact(before[i], cellAt(i) as Exact) : before[i]);
  const counts = seenCounts(tile, call, frames);
  const extraDigits = scaleOf(result.type) - scaleOf(args[0].type);
  return new CellResults(tile, call, frames).setAll((frame) => {
    if (counts[frame] === 0) return null;
    let total: Exact = 0;
    for (const { start, end } of frames.pieces)
      total = addExact(total, addExact(before[end[frame]], negateExact(before[start[frame]])));
    if (result.type.kind === "double") return Number(total) / counts[frame];
    const digits = call.fn === "sum" ? total : divideExact(shiftDigits(total, extraDigits), counts[frame], "halfUp");
    return checkFits(digits, result.type, `${call.fn}()`);
  });
};
