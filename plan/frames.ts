// What is known of a frame before any row is seen.
import type { Bound, Frame } from "./logical.js";
import type { Exact } from "./values/cell.js";

function amountsOf(bound: Bound): Exact[] {
  if (bound.kind === "interval") return [bound.months, bound.days, bound.micros];
  return bound.kind === "offset" ? [bound.offset] : [];
}

export const holdsCurrentRow = ({ start, end, exclude }: Frame): boolean =>
  (exclude === null || exclude === "ties") &&
  amountsOf(start).every((amount) => amount <= 0) &&
  amountsOf(end).every((amount) => amount >= 0);

/** A month's end or a clock change can put a later row's bound before an earlier row's. */
export const canMoveBack = ({ start, end, timeZone }: Frame): boolean =>
  [start, end].some((bound) => bound.kind === "interval" && (bound.months !== 0 || timeZone !== "UTC"));
