// A long tile gives its results a portion at a time, so that frame edges and aggregates need only a little memory.
import type { KernelCall } from "../kernels/call.js";
import { tuning } from "../tuning.js";

/** Some work begins again with each portion, so there may be only a few: more for a quick search than for a fold. */
function leastRows(count: number, { strategy, frame, args }: KernelCall): number {
  // Two columns leave less memory for a portion, whose states are larger too.
  const folds = args.length > 1 ? 13 : 8;
  if (strategy === "twoStacks" || frame?.unit === "groups") return Math.max(tuning.splitRows, Math.ceil(count / folds));
  const searchesPeers = frame?.unit === "range" || frame?.exclude === "group" || frame?.exclude === "ties";
  return searchesPeers ? Math.ceil(count / 32) : 0;
}

/** The size of the portions in which some calls give `count` results. */
export function portionRows(count: number, calls: readonly KernelCall[]): number {
  // A user's function would meet the same rows again in each portion.
  if (count <= tuning.splitRows || calls.some(({ boxed }) => boxed)) return count;
  return Math.max(tuning.blockRows, ...calls.map((call) => leastRows(count, call)));
}
