// Running counts, sums and averages, straight from slot to slot: one pass, and no frame edges.
import { addRunning } from "../../loops/sums.js";
import { reached } from "../../tuning.js";
import type { Numbers } from "../../vector/vector.js";
import type { KernelCall, Tile } from "../tile.js";

export const isRunningTotal = ({ fn, frame, minPeriods, boxed }: KernelCall): boolean =>
  (fn === "sum" || fn === "avg" || fn === "count") &&
  frame?.start.kind === "unbounded" &&
  frame.end.kind === "current" &&
  frame.exclude === null &&
  minPeriods === 0 &&
  boxed === null;

/** No level is above this, so in a ROWS frame no row ties with the next. */
const NO_TIES = 255;

export function runningTotals(
  tile: Tile,
  { fn, args, seen, frame }: KernelCall,
  partitionLevel: number,
  target: Numbers,
): void {
  reached("running-total");
  const { slots, scratch } = tile;
  const peerLevel = frame?.unit === "rows" ? NO_TIES : tile.peerLevel;
  const run = (base: number, [values, mask]: [Float64Array | null, Uint8Array | null], out: Numbers): void =>
    scratch.fast(addRunning)(
      slots.order,
      tile.levels,
      tile.size,
      partitionLevel,
      peerLevel,
      base,
      values,
      mask,
      fn === "avg",
      out.values,
      out.valid,
    );
  const values = fn === "count" ? null : args[0].values;
  if (slots.isClosed) slots.write(target, (out) => run(slots.base, [slots.copyOf(values), slots.copyOf(seen)], out));
  else run(0, [values, seen], target);
}
