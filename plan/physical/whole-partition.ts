import { recordOf } from "../functions/calls.js";
import type { WindowCall } from "../logical.js";

/** Whether every row of a partition gets one value, which no order key can change. */
export function isWholePartition({ fn, frame }: WindowCall, ordered: boolean): boolean {
  const whole = frame?.start.kind === "unbounded" && frame.end.kind === "unbounded" && frame.exclude === null;
  return whole && fn !== "rollingRank" && !(ordered && recordOf(fn).dependsOnOrder);
}
