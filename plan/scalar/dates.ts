import { formatExpression } from "../format.js";
import type { TRUNCATION_UNITS } from "../functions/names.js";
import { civilFromDays, dayOfMicros, daysFromCivil, microsAt, timeOfDay } from "../values/calendar.js";
import type { Exact } from "../values/cell.js";
import { addExact, checkFits } from "../values/exact.js";
import { addInterval } from "../values/interval.js";
import { timeZoneNamed } from "../values/time-zone.js";
import type { Definition } from "./cell-function.js";

export const MICROS_PER_UNIT = { hour: 3_600_000_000, minute: 60_000_000, second: 1_000_000 };
export const MONTHS_PER_UNIT = { year: 12, quarter: 3, month: 1 };

/** 1970-01-01 was a Thursday. */
const daysSinceMonday = (day: number): number => (((day + 3) % 7) + 7) % 7;

function truncate(micros: Exact, unit: (typeof TRUNCATION_UNITS)[number]): Exact {
  const day = dayOfMicros(micros);
  if (unit === "day" || unit === "week") return microsAt(unit === "day" ? day : day - daysSinceMonday(day));
  if (unit === "hour" || unit === "minute" || unit === "second") {
    const time = timeOfDay(micros);
    return microsAt(day, time - (time % MICROS_PER_UNIT[unit]));
  }
  const { year, month } = civilFromDays(day);
  return microsAt(daysFromCivil(year, month - ((month - 1) % MONTHS_PER_UNIT[unit]), 1));
}

const clockPart = (unit: keyof typeof MICROS_PER_UNIT) => () => (micros: Exact) =>
  Math.floor(timeOfDay(micros) / MICROS_PER_UNIT[unit]) % 60;

export const DATE_FUNCTIONS = {
  year: () => (day: number) => civilFromDays(day).year,
  month: () => (day: number) => civilFromDays(day).month,
  day: () => (day: number) => civilFromDays(day).day,
  /** Sunday is 1. */
  dayOfWeek: () => (day: number) => ((daysSinceMonday(day) + 1) % 7) + 1,
  hour: clockPart("hour"),
  minute: clockPart("minute"),
  second: clockPart("second"),
  dateTrunc: () => truncate,
  dateAdd: (node) => {
    const operation = formatExpression(node);
    return (day: number, days: number) => checkFits(addExact(day, days), node.type, operation);
  },
  dateDiff: () => (end: number, start: number) => end - start,
  // Its result is only ever compared, so it may pass the year 9999.
  addInterval: () => (instant: Exact, months: number, micros: Exact) =>
    addInterval(instant, { months, days: 0, micros }, timeZoneNamed("UTC")),
} satisfies Record<string, Definition>;
