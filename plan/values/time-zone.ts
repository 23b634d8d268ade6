import { describeValue, fail } from "../errors.js";
import { remember } from "../remember.js";
import { daysFromCivil, MAX_DAY, MILLIS_PER_DAY, MIN_DAY } from "./calendar.js";

/** A zone's clock changes. All values are milliseconds. */
export interface TimeZone {
  /** What to add to an instant to get the wall clock. */
  offsetAt(instant: number): number;
  /**
   * What to subtract from a wall-clock time to get the instant. A skipped time moves forward by the gap. A repeated
   * time takes `preferred` if that is one of its two offsets, else the earlier instant. This is java.time's rule.
   */
  offsetOfWallClock(wallClock: number, preferred?: number): number;
}

function clockOf(name: string): Intl.DateTimeFormat {
  const numeric = "numeric";
  const fields = {
    year: numeric,
    month: numeric,
    day: numeric,
    hour: numeric,
    minute: numeric,
    second: numeric,
  } as const;
  try {
    return new Intl.DateTimeFormat("en-US", { timeZone: name, hourCycle: "h23", ...fields });
  } catch (cause) {
    const message = `Unknown time zone ${describeValue(name)}. Use an IANA name such as "Europe/Paris" or "UTC".`;
    return fail("INVALID_ARGUMENT", message, { cause });
  }
}

function lookUpOffset(clock: Intl.DateTimeFormat, instant: number): number {
  const [month, day, year, hour, minute, second] = (clock.format(instant).match(/\d+/g) ?? []).map(Number);
  return daysFromCivil(year, month, day) * MILLIS_PER_DAY + ((hour * 60 + minute) * 60 + second) * 1000 - instant;
}

interface DayOffsets {
  readonly before: number;
  readonly after: number;
  readonly changesAt: number;
}

/** `Intl` is slow, so each UTC day is looked up once, and its clock change found by bisection on whole seconds. */
function lookUpDay(clock: Intl.DateTimeFormat, day: number): DayOffsets {
  let low = day * 86_400;
  let high = low + 86_400;
  const before = lookUpOffset(clock, low * 1000);
  const after = lookUpOffset(clock, high * 1000);
  while (before !== after && high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (lookUpOffset(clock, middle * 1000) === before) low = middle;
    else high = middle;
  }
  return { before, after, changesAt: high * 1000 };
}

function createTimeZone(name: string): TimeZone {
  const clock = clockOf(name);
  const days = new Map<number, DayOffsets>();
  const offsetAt = (instant: number): number => {
    const day = Math.min(Math.max(Math.floor(instant / MILLIS_PER_DAY), MIN_DAY + 2), MAX_DAY - 2);
    const offsets = days.get(day) ?? remember(days, day, () => lookUpDay(clock, day));
    return instant < offsets.changesAt ? offsets.before : offsets.after;
  };
  return {
    offsetAt,
    offsetOfWallClock(wallClock: number, preferred?: number): number {
      const before = offsetAt(wallClock - MILLIS_PER_DAY);
      const after = offsetAt(wallClock + MILLIS_PER_DAY);
      if (before === after || offsetAt(wallClock - after) !== after) return before;
      return preferred === after || offsetAt(wallClock - before) !== before ? after : before;
    },
  };
}

const zones = new Map<string, TimeZone>([["UTC", { offsetAt: () => 0, offsetOfWallClock: () => 0 }]]);

export const timeZoneNamed = (name: string): TimeZone => remember(zones, name, () => createTimeZone(name));
