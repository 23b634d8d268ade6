// The proleptic Gregorian calendar on days from 1970. Years are counted from March, which puts the leap day last.
import { bit, type Floats, floorOf, type int, toInt, toNumber } from "./portable.js";

/** Days from the year 0's first of March to 1970. */
const DAYS_BEFORE_1970: number = 719468;

/** @inline */
function startOfYear(year: number): number {
  return 365 * year + floorOf(year * 0.25) - floorOf(year / 100) + floorOf(year / 400) - DAYS_BEFORE_1970;
}

/** The days from March to a month that is counted from 0. @inline */
function startOfMonth(month: number): number {
  return floorOf((153 * month + 2) / 5);
}

/** Writes each day's month, counted from January of the year 0. */
export function monthsOfDays(days: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    // The estimate is the right year or the one after it.
    let year = floorOf((days[i] + DAYS_BEFORE_1970 + 2) / 365.2425);
    let start = startOfYear(year);
    if (start > days[i]) {
      year -= 1;
      start = startOfYear(year);
    }
    out[i] = 12 * year + floorOf((5 * (days[i] - start) + 2) / 153) + 2;
  }
}

/** Writes the first day of each month, which is counted from January of the year 0. */
export function daysOfMonths(months: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    const year = floorOf((months[i] - 2) / 12);
    out[i] = startOfYear(year) + startOfMonth(months[i] - 2 - 12 * year);
  }
}

/** Writes `floor((value + shift) / unit)`. */
export function countUnits(values: Floats, shift: number, unit: number, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = floorOf((values[i] + shift) / unit);
}

/** Writes each value's place in a cycle of `length`, counted from `first`. */
export function placeInCycle(values: Floats, length: number, first: number, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = values[i] - floorOf(values[i] / length) * length + first;
}

export function scaleAndShift(values: Floats, scale: number, shift: number, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = values[i] * scale + shift;
}

/**
 * Adds to each time the offset of its period. Periods follow each other from `start`, and `periods` has three numbers
 * for each: the time at which its offset changes, the offset before that, and the one from then on.
 */
export function addOffsets(
  instants: Floats,
  start: number,
  perMicro: number,
  periods: Floats,
  last: int,
  count: int,
  out: Floats,
): void {
  const limit = toNumber(last);
  for (let i = 0; i < count; i++) {
    const time = instants[i];
    const place = (time - start) * perMicro;
    const at = 3 * toInt(place > 0 && place < limit ? place : 0);
    out[i] = time + periods[at + 1 + bit(time >= periods[at])];
  }
}

/** Moves each day by so many months, to the same day of the month or else the last. `starts` are its own month's. */
export function sameDayOfMonth(
  days: Floats,
  starts: Floats,
  newStarts: Floats,
  newEnds: Floats,
  count: int,
  out: Floats,
): void {
  for (let i = 0; i < count; i++) {
    const day = newStarts[i] + days[i] - starts[i];
    out[i] = day < newEnds[i] ? day : newEnds[i] - 1;
  }
}
