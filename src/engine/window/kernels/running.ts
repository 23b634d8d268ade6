// Running counts, sums and averages, straight from slot to slot: one pass and no scratch memory, whatever a partition's size.
import type { View } from "../../sort/view.js";
import { reached } from "../../tuning.js";
import type { Numbers } from "../../vector/vector.js";
import type { KernelCall } from "../tile.js";

export const isRunningTotal = ({ fn, frame, minPeriods, boxed }: KernelCall): boolean =>
  (fn === "sum" || fn === "avg" || fn === "count") &&
  frame?.start.kind === "unbounded" &&
  frame.end.kind === "current" &&
  frame.exclude === null &&
  minPeriods === 0 &&
  boxed === null;

/** Fills `out` for the whole partitions from position `start` up to `end`. */
export function runningTotals(
  { order, levels, partitionLevel, peerLevel }: View,
  { fn, args, seen, frame }: KernelCall,
  start: number,
  end: number,
  out: Numbers,
): void {
  reached("running-total");
  const values = fn === "count" ? null : args[0].values;
  const { values: results, valid } = out;
  const averages = fn === "avg";
  // In a ROWS frame no row ties with the next.
  const lastLevel = frame?.unit === "rows" ? 255 : peerLevel;
  let count = 0;
  let sum = 0;
  for (let position = start, firstPeer = start; position < end; position++) {
    const slot = order[position];
    if (seen === null || seen[slot] !== 0) {
      count++;
      if (values !== null) sum += values[slot];
    }
    const nextLevel = position + 1 < end ? levels[position + 1] : 0;
    if (nextLevel > lastLevel) continue;
    const result = values === null ? count : averages ? sum / count : sum;
    for (; firstPeer <= position; firstPeer++) {
      results[order[firstPeer]] = result;
      if (valid !== null) valid[order[firstPeer]] = count > 0 ? 1 : 0;
    }
    if (nextLevel <= partitionLevel) {
      count = 0;
      sum = 0;
    }
  }
}
