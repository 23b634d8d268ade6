import { formatExpression } from "../../format.js";
import { DATE, INT, STRING, TIMESTAMP } from "../../types.js";
import { civilFromDays, dayOfMicros, daysFromCivil, microsAt, timeOfDay } from "../../values/calendar.js";
import type { Exact } from "../../values/cell.js";
import { addExact, checkFits } from "../../values/exact.js";
import { addInterval } from "../../values/interval.js";
import { timeZoneNamed } from "../../values/time-zone.js";
import { castTo, literal } from "../coercion.js";
import { TRUNCATION_UNITS } from "../names.js";
import { always, COMPUTED, type ScalarRecord, type Signature, TOTAL } from "./record.js";
import { DAY, fixed, INSTANT, LONG, WHOLE } from "./signatures.js";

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

const TO_UNIT: Signature = {
  arity: [2, 2],
  resolve: ([operand, unit], check) => {
    const input = check.expect("moment", operand);
    const name = unit.kind === "literal" ? String(unit.value).toLowerCase() : "";
    if (!TRUNCATION_UNITS.some((known) => known === name)) check.refuse(`needs one of ${TRUNCATION_UNITS.join(", ")}.`);
    return { args: [castTo(input, TIMESTAMP), literal(name, STRING)], type: TIMESTAMP };
  },
};

const OF_DAY = { ...TOTAL, ...fixed(INT, DAY) };
const OF_CLOCK = { ...TOTAL, ...fixed(INT, INSTANT) };

export const DATES = {
  year: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).year },
  month: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).month },
  day: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).day },
  /** Sunday is 1. */
  dayOfWeek: { ...OF_DAY, meaning: () => (day: number) => ((daysSinceMonday(day) + 1) % 7) + 1 },
  hour: { ...OF_CLOCK, meaning: clockPart("hour") },
  minute: { ...OF_CLOCK, meaning: clockPart("minute") },
  second: { ...OF_CLOCK, meaning: clockPart("second") },
  dateTrunc: { ...TOTAL, ...TO_UNIT, meaning: () => truncate },
  dateAdd: {
    ...COMPUTED,
    ...fixed(DATE, DAY, WHOLE),
    canFail: always,
    meaning: (node) => {
      const operation = formatExpression(node);
      return (day: number, days: number) => checkFits(addExact(day, days), node.type, operation);
    },
  },
  dateDiff: { ...TOTAL, ...fixed(INT, DAY, DAY), meaning: () => (end: number, start: number) => end - start },
  // Its result is only ever compared, so it may pass the year 9999.
  addInterval: {
    ...COMPUTED,
    ...fixed(TIMESTAMP, INSTANT, WHOLE, LONG),
    canFail: always,
    callable: false,
    meaning: () => (instant: Exact, months: number, micros: Exact) =>
      addInterval(instant, { months, days: 0, micros }, timeZoneNamed("UTC")),
  },
} satisfies Record<string, ScalarRecord>;
