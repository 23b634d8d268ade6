// Functions of dates and timestamps. In a time zone, a date is its local midnight.

import { addInterval, addMonths, DAY, dateAt, instantOf, microsOf, offsetAt, SECOND, truncateTo } from "./calendar.js";
import { cast, checked } from "./casts.js";
import { floor, times, truncate } from "./fractions.js";
import { bucketOf } from "./grids.js";
import { type Definition, fraction, instant, type Operand, real, text } from "./operands.js";
import type { Interval } from "./query.js";
import { Failure } from "./values.js";

const onClock = (micros: bigint, zone: string): bigint => micros + offsetAt(micros, zone);
const wallClock = (x: Operand, zone: string): bigint =>
  x.type === "date" ? instant(x) : checked(onClock(instant(x), zone), "timestamp");
const instantIn = (x: Operand, zone: string): bigint =>
  x.type === "date" ? checked(instantOf(instant(x), zone), "timestamp") : instant(x);
const dayIn = (x: Operand, zone: string): bigint => floor([wallClock(x, zone), DAY]);

const field =
  (read: (date: Date, micros: bigint) => number | bigint): Definition =>
  ([x], _result, _option, zone) =>
    BigInt(read(dateAt(wallClock(x, zone)), wallClock(x, zone)));
const dayOfYear = (micros: bigint): bigint => (micros - truncateTo(micros, "year")) / DAY + 1n;
const lastDay = (micros: bigint): bigint => addMonths(truncateTo(micros, "month"), 1) / DAY - 1n;
const monthOf = (micros: bigint): number => dateAt(micros).getUTCFullYear() * 12 + dateAt(micros).getUTCMonth();

const MONTHS: Record<string, number> = { year: 12, quarter: 3, month: 1 };
const LENGTHS: Record<string, bigint> = {
  week: 7n * DAY,
  day: DAY,
  hour: 3600n * SECOND,
  minute: 60n * SECOND,
  second: SECOND,
  millisecond: 1000n,
  microsecond: 1n,
};

const timestampAdd: Definition = ([x, amount], result, option, zone) => {
  if (result === "date") return checked(addInterval(instant(x), option as Interval, 1) / DAY, result);
  const unit = option as string;
  if (amount && LENGTHS[unit] < DAY)
    return checked(instantIn(x, zone) + (amount.value as bigint) * LENGTHS[unit], result);
  const inUnits = (): Interval =>
    MONTHS[unit] ? { months: MONTHS[unit] * real(amount) } : { [`${unit}s`]: real(amount) };
  return checked(addInterval(instantIn(x, zone), amount ? inUnits() : (option as Interval), 1, zone), result);
};

const timestampDiff: Definition = (args, _, option, zone) => {
  const [[end, start], unit] = [args.map((x) => wallClock(x, zone)), option as string];
  if (!MONTHS[unit]) return checked((end - start) / LENGTHS[unit], "int");
  // As java.time: a last day that is not whole is dropped.
  const last = start + ((end - start) / DAY) * DAY;
  const [early, late] = last < start ? [last, start] : [start, last];
  const isShort = dateAt(late).getUTCDate() < dateAt(early).getUTCDate();
  return ((last < start ? -1n : 1n) * BigInt(monthOf(late) - monthOf(early) - Number(isShort))) / BigInt(MONTHS[unit]);
};

const monthsBetween: Definition = (args, _result, _option, zone) => {
  const [end, start] = args.map((x) => {
    const midnight = truncateTo(onClock(instantIn(x, zone), zone), "day");
    const seconds = Number((instantIn(x, zone) - instantOf(midnight, zone)) / SECOND);
    return {
      month: monthOf(midnight),
      day: dateAt(midnight).getUTCDate(),
      seconds,
      isLast: lastDay(midnight) * DAY === midnight,
    };
  });
  if (end.day === start.day || (end.isLast && start.isLast)) return end.month - start.month;
  const rest = ((end.day - start.day) * 86_400 + end.seconds - start.seconds) / 2_678_400;
  return Math.round((end.month - start.month + rest) * 1e8) / 1e8;
};

/** The patterns that the generators use, each from ISO text and from the text of `toUTCString`. */
export const PATTERNS: Record<string, (iso: string, words: string[]) => string> = {
  "yyyy-MM-dd": (iso) => iso.slice(0, -14),
  "yyyy-MM-dd'T'HH:mm:ss.SSS": (iso) => iso.slice(0, -1),
  "EEE, d MMM yy": (iso, [weekday, day, month]) => `${weekday} ${Number(day)} ${month} ${iso.slice(-22, -20)}`,
  "h 'o''clock' a": (iso) =>
    `${Number(iso.slice(-13, -11)) % 12 || 12} o'clock ${iso.slice(-13, -11) < "12" ? "AM" : "PM"}`,
};

const dateFormat: Definition = ([x], _, pattern, zone) => {
  const date = dateAt(onClock(instantIn(x, zone), zone));
  return PATTERNS[pattern as string](date.toISOString().replace("+0", ""), date.toUTCString().split(" "));
};

/** Reads the first two of `PATTERNS`, or what `textOf` writes. */
function toTimestamp(x: Operand, zone: string): bigint {
  if (x.type !== "string") return instantIn(x, zone);
  if (!/^(?!0000)\d{4}-/.test(text(x))) throw new Failure("INVALID_CAST");
  const micros = text(x).length === 10 ? microsOf(text(x)) : (cast(x.value, "string", "timestamp") as bigint);
  return checked(instantOf(micros, zone), "timestamp");
}

const fromEpoch =
  (unit: bigint): Definition =>
  ([x]) =>
    checked(
      x.type === "double"
        ? (cast(real(x) * Number(unit), "double", "bigint") as bigint)
        : truncate(times(fraction(x), [unit, 1n])),
      "timestamp",
    );

export const MOMENTS: Record<string, Definition> = {
  year: field((date) => date.getUTCFullYear()),
  quarter: field((date) => Math.floor(date.getUTCMonth() / 3) + 1),
  month: field((date) => date.getUTCMonth() + 1),
  day: field((date) => date.getUTCDate()),
  hour: field((date) => date.getUTCHours()),
  minute: field((date) => date.getUTCMinutes()),
  second: field((date) => date.getUTCSeconds()),
  dayOfWeek: field((date) => date.getUTCDay() + 1),
  dayOfYear: field((_, micros) => dayOfYear(micros)),
  weekOfYear: field((_, micros) => (dayOfYear(truncateTo(micros, "week") + 3n * DAY) + 6n) / 7n),
  lastDay: field((_, micros) => lastDay(micros)),
  dateTrunc: ([x], result, unit, zone) => {
    const micros = instantIn(x, zone);
    const own = LENGTHS[unit as string] < DAY ? offsetAt(micros, zone) : undefined;
    return checked(instantOf(truncateTo(onClock(micros, zone), unit as string), zone, own), result);
  },
  dateAdd: ([x, days], result, _, zone) => checked(dayIn(x, zone) + (days.value as bigint), result),
  dateDiff: ([end, start], _result, _option, zone) => dayIn(end, zone) - dayIn(start, zone),
  addMonths: ([x, months], result, _, zone) => {
    if (Math.abs(real(months)) > 120_000) throw new Failure("OVERFLOW");
    return checked(addMonths(dayIn(x, zone) * DAY, real(months)) / DAY, result);
  },
  timestampAdd,
  timeBucket: ([x, origin], result, width, zone) => {
    const start = origin && text(origin);
    if (x.type === "date")
      return checked(
        bucketOf(instant(x), width as Interval, "UTC", start && `${start.slice(0, 10)}T00:00`) / DAY,
        result,
      );
    return checked(bucketOf(instant(x), width as Interval, zone, start), result);
  },
  timestampDiff,
  monthsBetween,
  dateFormat,
  toTimestamp: ([x], _result, _pattern, zone) => toTimestamp(x, zone),
  toDate: ([x], _result, _pattern, zone) =>
    dayIn(x.type === "string" ? { ...x, type: "timestamp", value: toTimestamp(x, zone) } : x, zone),
  fromUtcTimestamp: ([x, zone]) => checked(onClock(instant(x), text(zone)), "timestamp"),
  toUtcTimestamp: ([x, zone]) => checked(instantOf(instant(x), text(zone)), "timestamp"),
  unixSeconds: ([x]) => floor([instant(x), SECOND]),
  unixMillis: ([x]) => floor([instant(x), 1000n]),
  timestampSeconds: fromEpoch(SECOND),
  timestampMillis: fromEpoch(1000n),
};
