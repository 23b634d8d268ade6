// Calendar arithmetic on microseconds from 1970, by way of `Date` and `Intl`.
import { floor, halfUp, printedValue, times } from "./fractions.js";
import type { Interval } from "./query.js";

export const SECOND = 1_000_000n;
export const DAY = 86_400n * SECOND;

export const dateAt = (micros: bigint): Date => new Date(Number(floor([micros, 1000n])));
export const microsOf = (iso: string): bigint => BigInt(Date.parse(iso)) * 1000n;
export const remainder = (micros: bigint, unit: bigint): bigint => micros - floor([micros, unit]) * unit;

export const FIRST_MOMENT = microsOf("0001-01-01T00:00Z");
export const LAST_MOMENT = microsOf("9999-12-31T00:00Z") + DAY - 1n;

/** `month` counts from 0, and may spill into other years. */
const midnight = (year: number, month: number, day: number): bigint =>
  BigInt(new Date(0).setUTCFullYear(year, month, day)) * 1000n;

export function addMonths(micros: bigint, months: number): bigint {
  const date = dateAt(micros);
  const [year, month] = [date.getUTCFullYear(), date.getUTCMonth() + months];
  const lastDay = dateAt(midnight(year, month + 1, 0)).getUTCDate();
  return midnight(year, month, Math.min(date.getUTCDate(), lastDay)) + remainder(micros, DAY);
}

export function truncateTo(micros: bigint, unit: string): bigint {
  const date = dateAt(micros);
  const months = { year: 12, quarter: 3, month: 1 }[unit];
  if (months) return midnight(date.getUTCFullYear(), date.getUTCMonth() - (date.getUTCMonth() % months), 1);
  if (unit === "week") return truncateTo(micros, "day") - BigInt((date.getUTCDay() + 6) % 7) * DAY;
  return micros - remainder(micros, { day: DAY, hour: 3600n * SECOND, minute: 60n * SECOND }[unit] ?? SECOND);
}

const clocks = new Map<string, Intl.DateTimeFormat>();

export function offsetAt(micros: bigint, timeZone: string): bigint {
  if (timeZone === "UTC") return 0n;
  const clock = clocks.get(timeZone) ?? new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  clocks.set(timeZone, clock);
  const [, sign, hours, minutes, seconds] =
    /GMT(?:(.)(\d+):(\d+)(?::(\d+))?)?/.exec(clock.format(dateAt(micros))) ?? [];
  const size = BigInt(Number(hours ?? 0) * 3600 + Number(minutes ?? 0) * 60 + Number(seconds ?? 0)) * SECOND;
  return sign === "+" ? size : -size;
}

/** As java.time: a repeated time keeps its offset if it can, else is the earlier; a skipped time moves forward. */
function moveWallClock(micros: bigint, timeZone: string, move: (wallClock: bigint) => bigint): bigint {
  const own = offsetAt(micros, timeZone);
  return instantOf(move(micros + own), timeZone, own);
}

export function instantOf(wallClock: bigint, timeZone: string, own?: bigint): bigint {
  const [before, after] = [offsetAt(wallClock - DAY, timeZone), offsetAt(wallClock + DAY, timeZone)];
  return (
    wallClock -
    ([own ?? before, before, after].find((offset) => offsetAt(wallClock - offset, timeZone) === offset) ?? before)
  );
}

/** Months, then days, then clock time, as Spark adds an interval. `sign` is 1 or -1. */
export function addInterval(micros: bigint, interval: Interval, sign: number, timeZone = "UTC"): bigint {
  const {
    years = 0,
    months = 0,
    weeks = 0,
    days = 0,
    hours = 0,
    minutes = 0,
    seconds = 0,
    milliseconds = 0,
  } = interval;
  const afterMonths = moveWallClock(micros, timeZone, (clock) => addMonths(clock, sign * (years * 12 + months)));
  const afterDays = moveWallClock(afterMonths, timeZone, (clock) => clock + BigInt(sign * (weeks * 7 + days)) * DAY);
  const span = (amount: number, unit: bigint): bigint => halfUp(times(printedValue(sign * amount), [unit, 1n]));
  const clockTime = span(hours, 3600n * SECOND) + span(minutes, 60n * SECOND) + span(seconds, SECOND);
  return afterDays + clockTime + span(milliseconds, 1000n);
}
