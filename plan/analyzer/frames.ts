import { describeValue } from "../errors.js";
import { describeOperand } from "../functions/operands.js";
import type { Bound, Column, Frame, OrderKey } from "../logical.js";
import type { Offset, WindowSyntax } from "../syntax.js";
import { isNumeric, isTemporal, scaleOf } from "../types.js";
import type { Exact } from "../values/cell.js";
import { parseDecimal } from "../values/exact.js";
import {
  checkFrameSyntax,
  hasClockUnits,
  type IntervalSyntax,
  isZeroInterval,
  refuseWindow,
  toInterval,
} from "./offsets.js";

const UNBOUNDED: Bound = { kind: "unbounded" };
const CURRENT: Bound = { kind: "current" };
const offsetBound = (offset: Exact): Bound => (offset === 0 ? CURRENT : { kind: "offset", offset });

function rangeKey(orderBy: readonly OrderKey[], place: string): Column {
  const rule = `A range offset in ${place} needs exactly one numeric, date or timestamp key in orderBy()`;
  const advice = "Use rowsBetween() or groupsBetween() to count rows or ties instead.";
  if (orderBy.length !== 1) refuseWindow(`${rule}, but the window has ${orderBy.length}. ${advice}`);
  const [{ column }] = orderBy;
  const usable = isNumeric(column.type) || isTemporal(column.type) || column.type.kind === "null";
  return usable ? column : refuseWindow(`${rule}, but got ${describeOperand(column)}. ${advice}`);
}

function intervalBound(offset: IntervalSyntax, key: Column, place: string): Bound {
  const problem = `The range in ${place} is ordered by ${describeOperand(key)}`;
  if (!isTemporal(key.type)) refuseWindow(`${problem}, so its offsets are plain numbers, not intervals.`);
  if (key.type.kind === "date" && hasClockUnits(offset)) {
    refuseWindow(`${problem}, which has no units below days. Use days, or cast the key to "timestamp".`);
  }
  const interval = toInterval(offset);
  if (isZeroInterval(interval)) return CURRENT;
  return key.type.kind === "date" && interval.months === 0
    ? offsetBound(interval.days)
    : { kind: "interval", ...interval };
}

/** A key with whole steps cannot lie in the fraction, so a start rounds up and an end rounds down. */
function rangeBound(offset: Offset, key: Column, side: "start" | "end", place: string): Bound {
  if (key.type.kind === "null") return CURRENT;
  if (typeof offset === "object") return intervalBound(offset, key, place);
  if (key.type.kind === "timestamp") {
    refuseWindow(
      `The range in ${place} is ordered by ${describeOperand(key)}, so give its offset a unit, as in { seconds: ${offset} }.`,
    );
  }
  if (key.type.kind === "double") return offsetBound(Number(offset));
  return offsetBound(parseDecimal(String(offset), scaleOf(key.type), side === "start" ? "ceil" : "floor") ?? 0);
}

export function checkWindowOptions({ exclude, minPeriods }: WindowSyntax): void {
  if (exclude !== undefined && !["currentRow", "group", "ties"].includes(exclude)) {
    refuseWindow(`exclude() takes "currentRow", "group" or "ties", but got ${describeValue(exclude)}.`);
  }
  if (minPeriods !== undefined && !(Number.isSafeInteger(minPeriods) && minPeriods >= 0)) {
    refuseWindow(`minPeriods() takes a whole number from 0, but got ${describeValue(minPeriods)}.`);
  }
}

export function resolveFrame(window: WindowSyntax, orderBy: readonly OrderKey[], place: string): Frame {
  checkWindowOptions(window);
  const { frame, exclude = null } = window;
  if (!frame) {
    const [unit, end] = orderBy.length > 0 ? (["range", CURRENT] as const) : (["rows", UNBOUNDED] as const);
    return { unit, start: UNBOUNDED, end, timeZone: "UTC", exclude, implicit: true };
  }
  checkFrameSyntax(frame);
  if (frame.unit === "groups" && orderBy.length === 0) {
    refuseWindow(`groupsBetween() in ${place} counts groups of tied rows, so the window needs orderBy().`);
  }
  const [start, end] = (["start", "end"] as const).map((side): Bound => {
    const offset = frame[side];
    if (offset === Infinity || offset === -Infinity) return UNBOUNDED;
    if (offset === 0 || offset === 0n) return CURRENT;
    if (frame.unit === "range") return rangeBound(offset, rangeKey(orderBy, place), side, place);
    return offsetBound(Math.max(-Number.MAX_SAFE_INTEGER, Math.min(Number(offset), Number.MAX_SAFE_INTEGER)));
  });
  const onCalendar = [start, end].some(
    (bound) => bound.kind === "interval" && (bound.months !== 0 || bound.days !== 0),
  );
  const timeZone = onCalendar && orderBy[0].column.type.kind === "timestamp" ? (frame.timeZone ?? "UTC") : "UTC";
  return { unit: frame.unit, start, end, timeZone, exclude, implicit: false };
}
