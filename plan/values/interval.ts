import { addMonths, dayOfMicros, MILLIS_PER_DAY, microsAt, millisFromMicros, timeOfDay } from "./calendar.js";
import type { Exact } from "./cell.js";
import { addExact } from "./exact.js";
import type { TimeZone } from "./time-zone.js";

/** Applied in this order: months, then days (both on the wall clock), then microseconds. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Exact;
}

function moveOnWallClock(instant: Exact, zone: TimeZone, months: number, days: number): Exact {
  const offset = zone.offsetAt(millisFromMicros(instant));
  const wallClock = addExact(instant, offset * 1000);
  const day = addMonths(dayOfMicros(wallClock), months) + days;
  const time = timeOfDay(wallClock);
  const newOffset = zone.offsetOfWallClock(day * MILLIS_PER_DAY + Math.floor(time / 1000), offset);
  return microsAt(day, time - newOffset * 1000);
}

/** Adds months and then days on the zone's wall clock, and then elapsed time, as Spark does. */
export function addInterval(instant: Exact, { months, days, micros }: Interval, zone: TimeZone): Exact {
  const afterMonths = months === 0 ? instant : moveOnWallClock(instant, zone, months, 0);
  return addExact(days === 0 ? afterMonths : moveOnWallClock(afterMonths, zone, 0, days), micros);
}
