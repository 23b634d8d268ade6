// The parts of a date or timestamp, and arithmetic on whole days.
import { DATE, INT } from "../../types.js";
import { addMonths, civilFromDays, dayOfYear, daysInMonth, daysSinceMonday, timeOfDay } from "../../values/calendar.js";
import type { Exact } from "../../values/cell.js";
import { addExact } from "../../values/exact.js";
import { always, type Meaning, type ScalarRecord, TOTAL } from "./record.js";
import { DAY, fixed, INSTANT, WHOLE } from "./signatures.js";
import { mustFit, onWallClock } from "./zones.js";

const clockPart =
  (micros: number): Meaning =>
  () =>
  (instant: Exact) =>
    Math.floor(timeOfDay(instant) / micros) % 60;

/** An ISO week belongs to the year of its Thursday. */
const weekOfYear = (day: number): number => Math.ceil(dayOfYear(day - daysSinceMonday(day) + 3) / 7);

function lastDay(days: number): number {
  const { year, month, day } = civilFromDays(days);
  return days - day + daysInMonth(year, month);
}

const LOCAL = { ...TOTAL, readsCalendar: true };
const OF_DAY = { ...LOCAL, ...onWallClock(fixed(INT, DAY)) };
const OF_CLOCK = { ...LOCAL, ...onWallClock(fixed(INT, INSTANT)) };
const MOVE = { ...LOCAL, ...onWallClock(fixed(DATE, DAY, WHOLE)), canFail: always };

export const DATES = {
  year: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).year },
  quarter: { ...OF_DAY, meaning: () => (day: number) => Math.ceil(civilFromDays(day).month / 3) },
  month: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).month },
  day: { ...OF_DAY, meaning: () => (day: number) => civilFromDays(day).day },
  /** Sunday is 1. */
  dayOfWeek: { ...OF_DAY, meaning: () => (day: number) => ((daysSinceMonday(day) + 1) % 7) + 1 },
  dayOfYear: { ...OF_DAY, meaning: () => dayOfYear },
  weekOfYear: { ...OF_DAY, meaning: () => weekOfYear },
  hour: { ...OF_CLOCK, meaning: clockPart(3.6e9) },
  minute: { ...OF_CLOCK, meaning: clockPart(6e7) },
  second: { ...OF_CLOCK, meaning: clockPart(1e6) },
  lastDay: { ...LOCAL, ...onWallClock(fixed(DATE, DAY)), meaning: () => lastDay },
  dateAdd: { ...MOVE, meaning: mustFit(addExact) },
  addMonths: { ...MOVE, meaning: mustFit(addMonths) },
  dateDiff: {
    ...LOCAL,
    ...onWallClock(fixed(INT, DAY, DAY), 2),
    meaning: () => (end: number, start: number) => end - start,
  },
} satisfies Record<string, ScalarRecord>;
