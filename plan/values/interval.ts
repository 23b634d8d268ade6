import { addMonths, dayOfMicros, microsAt, timeOfDay } from "./calendar.js";
import type { Exact } from "./cell.js";
import { addExact } from "./exact.js";
import { instantAt, type TimeZone, wallClockAt } from "./time-zone.js";

/** Applied in this order: months, then days (both on the wall clock), then microseconds. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Exact;
}

function moveOnWallClock(instant: Exact, zone: TimeZone, months: number, days: number): Exact {
  const wallClock = wallClockAt(instant, zone);
  return instantAt(microsAt(addMonths(dayOfMicros(wallClock), months) + days, timeOfDay(wallClock)), zone, instant);
}

/** Adds months and then days on the zone's wall clock, and then elapsed time, as Spark does. */
export function addInterval(instant: Exact, { months, days, micros }: Interval, zone: TimeZone): Exact {
  const afterMonths = months === 0 ? instant : moveOnWallClock(instant, zone, months, 0);
  return addExact(days === 0 ? afterMonths : moveOnWallClock(afterMonths, zone, 0, days), micros);
}
