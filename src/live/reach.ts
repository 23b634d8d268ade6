// Which rows of its partition a call reads for one row. What is not known here reads them all, which is always right.
import { distancesOf } from "../../plan/frames.js";
import { recordOf } from "../../plan/functions/calls.js";
import type { FunctionName } from "../../plan/functions/names.js";
import { STRATEGIES } from "../../plan/functions/strategies.js";
import type { Frame } from "../../plan/logical.js";
import type { PlannedCall } from "../../plan/physical/nodes.js";
import type { DataType } from "../../plan/types.js";

/** How far a call reads in one direction. */
export interface Side {
  /** `values` are the rows that the function does not skip. */
  readonly unit: "rows" | "range" | "groups" | "values";
  /** Infinity for all the way. */
  readonly distance: number;
  /** It goes on to the last peer of the row where it would stop. */
  readonly peers: boolean;
  /** The row itself is the first of its `values`. */
  readonly countsOwn?: true;
}

export interface LiveReach {
  readonly before: Side;
  readonly after: Side;
  /** All rows before those that it reads also count: through a kernel's carried state, or by their number. */
  readonly earlier: "state" | "count" | null;
  /** The frame runs from the partition's start to an offset, and `before` and `after` reach as far as that. */
  readonly endsAtOffset?: true;
}

const rows = (distance: number, peers = false): Side => ({ unit: "rows", distance, peers });
const [NONE, PEERS, ALL] = [rows(0), rows(0, true), rows(Infinity)];
const WHOLE: LiveReach = { before: ALL, after: ALL, earlier: null };

const offsetOf = ({ parameter, ignoreNulls, filter }: PlannedCall): Side =>
  ignoreNulls || filter ? { unit: "values", distance: parameter, peers: false } : rows(parameter);

/** A strategy's own reach does not tell these from functions that look both ways, or at the partition's size. */
const WITHOUT_FRAME: Partial<Record<FunctionName, (call: PlannedCall) => LiveReach>> = {
  rowNumber: () => ({ before: NONE, after: NONE, earlier: "count" }),
  rank: () => ({ before: PEERS, after: NONE, earlier: "count" }),
  lag: (call) => ({ before: offsetOf(call), after: NONE, earlier: null }),
  lead: (call) => ({ before: NONE, after: offsetOf(call), earlier: null }),
};

function reachOfFrame(fn: FunctionName, frame: Frame, minPeriods: number, key: DataType | undefined): LiveReach {
  const { unit, start, end, exclude } = frame;
  if (fn === "first" && unit === "rows" && start.kind === "current" && end.kind === "unbounded")
    if (exclude === null && minPeriods === 0)
      return { before: NONE, after: { unit: "values", distance: 1, peers: false, countsOwn: true }, earlier: null };
  const [before, after] = distancesOf(frame, key).map(
    (distance): Side => (distance === 0 ? rows(0, unit !== "rows") : { unit, distance, peers: unit !== "rows" }),
  );
  return { before, after, earlier: null };
}

export function reachOf(call: PlannedCall, key: DataType | undefined): LiveReach {
  const { fn, frame, strategy, minPeriods } = call;
  const inBatch = STRATEGIES[strategy].reach(call, key);
  if (frame && "carries" in inBatch)
    return {
      ...reachOfFrame(fn, { ...frame, start: frame.end }, minPeriods, key),
      earlier: "state",
      endsAtOffset: true,
    };
  if (inBatch.kind === "earlier") {
    const side = frame && frame.unit !== "rows" ? PEERS : NONE;
    const isResumable = recordOf(fn).gives !== "cells" || fn === "scan";
    return isResumable ? { before: side, after: side, earlier: "state" } : { before: ALL, after: side, earlier: null };
  }
  return frame ? reachOfFrame(fn, frame, minPeriods, key) : (WITHOUT_FRAME[fn]?.(call) ?? WHOLE);
}
