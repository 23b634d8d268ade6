// A long tile gives its results a portion at a time, so that frame edges and aggregates need only a little memory.
import type { KernelCall } from "../kernels/call.js";
import { tuning } from "../tuning.js";

/** A user's function would meet the same rows again in each portion, and a wide running sum checks all its results at once. */
const needsOnePortion = ({ boxed, wideSum, strategy }: KernelCall): boolean =>
  boxed !== null || (wideSum !== null && strategy === "running");

/** Two stacks, and the search for edges that are not a number of rows away, begin again with each portion. */
const startsAnew = ({ strategy, frame }: KernelCall): boolean =>
  strategy === "twoStacks" || (frame !== null && frame.unit !== "rows");

/** The most times that such work begins in one tile. */
const MOST_STARTS = 8;

/** The size of the portions in which some calls give `count` results. */
export function portionRows(count: number, calls: readonly KernelCall[]): number {
  if (count <= tuning.splitRows || calls.some(needsOnePortion)) return count;
  return calls.some(startsAnew) ? Math.max(tuning.splitRows, Math.ceil(count / MOST_STARTS)) : tuning.blockRows;
}
