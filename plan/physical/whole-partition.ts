import type { FunctionName } from "../functions/names.js";
import type { WindowCall } from "../logical.js";

const SEES_ORDER: readonly FunctionName[] = [
  "first",
  "last",
  "nthValue",
  "minBy",
  "maxBy",
  "collectList",
  "apply",
  "userAggregate",
];

/** Whether every row of a partition gets one value, which no order key can change. */
export function isWholePartition({ fn, frame }: WindowCall, ordered: boolean): boolean {
  const whole = frame?.start.kind === "unbounded" && frame.end.kind === "unbounded" && frame.exclude === null;
  return whole && !(ordered && SEES_ORDER.includes(fn));
}
