import { type Exact, toExact } from "./cell.js";

export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_DAY = 86_400_000_000;
/** 0001-01-01 and 9999-12-31. */
export const MIN_DAY = -719_162;
export const MAX_DAY = 2_932_896;
const BIG_DAY = BigInt(MICROS_PER_DAY);
export const MIN_MICROS = BigInt(MIN_DAY) * BIG_DAY;
export const MAX_MICROS = BigInt(MAX_DAY + 1) * BIG_DAY - 1n;

export interface CivilDate {
  readonly year: number;
  /** From 1. */
  readonly month: number;
  readonly day: number;
}

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const isLeapYear = (year: number): boolean => year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
const daysBeforeMonth = (year: number, month: number): number =>
  DAYS_BEFORE_MONTH[month - 1] + (month > 2 && isLeapYear(year) ? 1 : 0);

export const daysInMonth = (year: number, month: number): number =>
  daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);

/** Days from 1970 in the proleptic Gregorian calendar. */
export function daysFromCivil(year: number, month: number, day: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return MIN_DAY + past * 365 + leapDays + daysBeforeMonth(year, month) + day - 1;
}

export function civilFromDays(days: number): CivilDate {
  let year = Math.floor((days - MIN_DAY) / 365.2425) + 1;
  if (daysFromCivil(year + 1, 1, 1) <= days) year++;
  const dayOfYear = days - daysFromCivil(year, 1, 1);
  let month = Math.floor(dayOfYear / 31) + 1;
  if (daysBeforeMonth(year, month + 1) <= dayOfYear) month++;
  return { year, month, day: dayOfYear - daysBeforeMonth(year, month) + 1 };
}

/** The same day of another month, or that month's last day. */
export function addMonths(days: number, months: number): number {
  if (months === 0) return days;
  const from = civilFromDays(days);
  const index = from.year * 12 + from.month - 1 + months;
  const year = Math.floor(index / 12);
  const month = index - year * 12 + 1;
  return daysFromCivil(year, month, Math.min(from.day, daysInMonth(year, month)));
}

/** Microseconds since the last UTC midnight. */
export function timeOfDay(micros: Exact): number {
  const rest = typeof micros === "number" ? micros % MICROS_PER_DAY : Number(micros % BIG_DAY);
  return rest < 0 ? rest + MICROS_PER_DAY : rest + 0;
}

export function dayOfMicros(micros: Exact): number {
  if (typeof micros === "number") return Math.round((micros - timeOfDay(micros)) / MICROS_PER_DAY);
  return Number((micros - BigInt(timeOfDay(micros))) / BIG_DAY);
}

/** The timestamp `time` microseconds after the UTC midnight of `day`. */
export function microsAt(day: number, time = 0): Exact {
  const midnight = day * MICROS_PER_DAY;
  if (Number.isSafeInteger(midnight) && Number.isSafeInteger(midnight + time)) return midnight + time;
  return toExact(BigInt(day) * BIG_DAY + BigInt(time));
}

export function microsFromMillis(millis: number): Exact {
  return Number.isSafeInteger(millis * 1000) ? millis * 1000 : BigInt(millis) * 1000n;
}

/** Rounds down, so that a `Date` is never later than the timestamp. */
export function millisFromMicros(micros: Exact): number {
  if (typeof micros === "number") return Math.floor(micros / 1000);
  return dayOfMicros(micros) * MILLIS_PER_DAY + Math.floor(timeOfDay(micros) / 1000);
}

/** 1970-01-01 was a Thursday. */
export const daysSinceMonday = (day: number): number => (((day + 3) % 7) + 7) % 7;

/** From 1. */
export const dayOfYear = (day: number): number => day - daysFromCivil(civilFromDays(day).year, 1, 1) + 1;
