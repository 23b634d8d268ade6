import { describeValue, fail } from "../errors.js";
import type { Interval } from "../logical.js";
import { isDate } from "../realms.js";
import { didYouMean } from "../suggest.js";
import { type FrameSyntax, INTERVAL_UNITS, type Offset } from "../syntax.js";
import { MICROS_PER_DAY } from "../values/calendar.js";
import { addExact, multiplyExact, parseDecimal } from "../values/exact.js";
import { timeZoneNamed } from "../values/time-zone.js";

export type IntervalSyntax = Exclude<Offset, number | bigint>;

const MICROS_PER_UNIT = { hours: 3_600_000_000, minutes: 60_000_000, seconds: 1_000_000, milliseconds: 1000 };
const CLOCK_UNITS = Object.keys(MICROS_PER_UNIT) as (keyof typeof MICROS_PER_UNIT)[];
/** Twice the calendar's span: any longer interval means the same, and this one still adds exactly. */
const MOST_DAYS = 7_400_000;

export function refuseWindow(message: string): never {
  return fail("INVALID_WINDOW", message);
}

export const hasClockUnits = (interval: IntervalSyntax): boolean =>
  CLOCK_UNITS.some((unit) => interval[unit] !== undefined);

/** An interval's length in days, taking a month as `monthDays`. */
const daysOf = ({ months, days, micros }: Interval, monthDays: number): number =>
  months * monthDays + days + Number(micros) / MICROS_PER_DAY;

export function toInterval(interval: IntervalSyntax, refuse: (problem: string) => never = refuseWindow): Interval {
  const units = Object.entries(interval).filter(([, amount]) => amount !== undefined);
  const known = `Units: ${INTERVAL_UNITS.join(", ")}.`;
  if (units.length === 0) refuse(`An interval needs a unit, as in { days: -6 }. ${known}`);
  for (const [unit, amount] of units) {
    if (!INTERVAL_UNITS.some((name) => name === unit)) {
      refuse(`Unknown interval unit ${JSON.stringify(unit)}.${didYouMean(unit, INTERVAL_UNITS)} ${known}`);
    }
    const onClock = unit in MICROS_PER_UNIT;
    if (!(onClock ? Number.isFinite(amount) : Number.isSafeInteger(amount))) {
      refuse(
        `An interval's ${unit} must be a ${onClock ? "finite" : "whole"} number, but got ${describeValue(amount)}.`,
      );
    }
  }
  const { years = 0, months = 0, weeks = 0, days = 0 } = interval;
  const millionths = CLOCK_UNITS.map((unit) =>
    multiplyExact(parseDecimal(String(interval[unit] ?? 0), 12) ?? 0, MICROS_PER_UNIT[unit]),
  );
  const micros = parseDecimal(`${millionths.reduce(addExact)}e-12`, 0) ?? 0;
  const result = { months: years * 12 + months + 0, days: weeks * 7 + days + 0, micros };
  if (
    Math.max(Math.abs(result.months) * 30, Math.abs(result.days), Math.abs(Number(micros)) / MICROS_PER_DAY) > MOST_DAYS
  ) {
    refuse(
      "An interval can span at most 20,000 years. In a frame, use Window.unboundedPreceding or Window.unboundedFollowing.",
    );
  }
  return result;
}

export const isZeroInterval = ({ months, days, micros }: Interval): boolean =>
  months === 0 && days === 0 && micros === 0;

function checkOffset(offset: Offset, { unit }: FrameSyntax): void {
  const method = `${unit}Between()`;
  if (typeof offset === "object" && offset !== null && !isDate(offset)) {
    if (unit !== "range") refuseWindow(`${method} counts ${unit}, so it takes no interval. Use rangeBetween().`);
    toInterval(offset);
  } else if ((typeof offset !== "number" && typeof offset !== "bigint") || Number.isNaN(offset)) {
    refuseWindow(`A bound of ${method} must be an offset or a Window constant, but got ${describeValue(offset)}.`);
  } else if (unit !== "range" && Number.isFinite(offset) && !Number.isInteger(offset)) {
    refuseWindow(`${method} needs whole offsets, but got ${offset}.`);
  }
}

function startsAfterEnd({ start, end }: FrameSyntax): boolean {
  if (typeof start !== "object" && typeof end !== "object")
    return Number(start) !== 0 && Number(end) !== 0 && start > end;
  const [from, to] = [start, end].map(
    (offset): Interval =>
      typeof offset === "object" ? toInterval(offset) : { months: 0, days: Number(offset), micros: 0 },
  );
  if (isZeroInterval(from) || isZeroInterval(to)) return false;
  const months = from.months - to.months;
  return (
    daysOf(
      { months, days: from.days - to.days, micros: Number(from.micros) - Number(to.micros) },
      months > 0 ? 28 : 31,
    ) > 0
  );
}

/** The checks on a frame that need no key. Builders call this too, so that the error points at the right line. */
export function checkFrameSyntax(frame: FrameSyntax): void {
  checkOffset(frame.start, frame);
  checkOffset(frame.end, frame);
  if (frame.start === Infinity) refuseWindow("A frame cannot start at Window.unboundedFollowing. Swap the bounds.");
  if (frame.end === -Infinity) refuseWindow("A frame cannot end at Window.unboundedPreceding. Swap the bounds.");
  if (startsAfterEnd(frame)) {
    refuseWindow(
      `The frame of ${frame.unit}Between() starts after its end. Negative offsets precede the row, as in (-3, -1).`,
    );
  }
  if (frame.timeZone !== undefined) timeZoneNamed(frame.timeZone);
}
