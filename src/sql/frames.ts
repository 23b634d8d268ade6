// A frame as SQL. Where an engine's own frame would hold the wrong rows, a wider one comes with a test for each row.
import type { Bound, Frame, Interval } from "../../plan/logical.js";
import { DATE, type DataType, decimal, INT, MAX_PRECISION, scaleOf, TIMESTAMP } from "../../plan/types.js";
import { MAX_DAY, MICROS_PER_DAY, MIN_DAY } from "../../plan/values/calendar.js";
import type { Exact } from "../../plan/values/cell.js";
import { addExact, bigPowerOfTen, multiplyExact, negateExact } from "../../plan/values/exact.js";
import type { Dialect, Key } from "./dialect.js";
import { literalSql } from "./expressions.js";
import { allOf, castAs, choose, MOST_STEPS } from "./text.js";

export interface FrameSql {
  readonly keys: readonly Key[];
  readonly text: string;
  /** Whether another row belongs, given its values of `columns`. */
  readonly test?: { readonly columns: readonly string[]; readonly holds: (...theirs: string[]) => string };
}

const partsOf = (bound: Bound): Exact[] =>
  bound.kind === "interval" ? [bound.months, bound.days, bound.micros] : [bound.kind === "offset" ? bound.offset : 0];
const precedes = (bound: Bound): boolean => partsOf(bound).some((part) => part < 0);
const follows = (bound: Bound): boolean => partsOf(bound).some((part) => part > 0);
const negated = ({ months, days, micros }: Interval): Interval => ({
  months: 0 - months,
  days: 0 - days,
  micros: negateExact(micros),
});

/** `distance` gives the SQL for how far a bound lies from the row. */
function between(unit: string, { start, end }: Frame, dialect: Dialect, distance: (bound: Bound) => string): string {
  const isSpark = dialect.name === "Spark";
  // Rounding a fraction can put the start after the end. Spark allows that only against the current row.
  if (isSpark && start.kind === "offset" && end.kind === "offset" && start.offset > end.offset) {
    [start, end] = follows(start) ? [start, { kind: "current" }] : [{ kind: "current" }, end];
  }
  const edge = (bound: Bound, outward: string, isPassed: boolean): string => {
    if (bound.kind === "unbounded") return `UNBOUNDED ${outward}`;
    if (bound.kind !== "current") return `${distance(bound)} ${precedes(bound) ? "PRECEDING" : "FOLLOWING"}`;
    return isPassed && !isSpark ? `${distance(bound)} ${outward}` : "CURRENT ROW";
  };
  return ` ${unit} BETWEEN ${edge(start, "PRECEDING", precedes(end))} AND ${edge(end, "FOLLOWING", follows(start))}`;
}

function sizeOf(bound: Bound, most: Exact): Exact {
  const size = precedes(bound) ? negateExact(partsOf(bound)[0]) : partsOf(bound)[0];
  return size > most ? most : size;
}

export const countedFrame = (unit: string, frame: Frame, dialect: Dialect): string =>
  between(unit, frame, dialect, (bound) => `${sizeOf(bound, MOST_STEPS)}`);

function numericRange(frame: Frame, key: Key, dialect: Dialect): FrameSql {
  const { type } = key;
  // No two keys are further apart than `most`, and a wider type keeps a key plus its offset from overflowing.
  const widens = type.kind === "bigint" || type.kind === "decimal";
  const wide: DataType = widens ? decimal(MAX_PRECISION, scaleOf(type)) : type.kind === "date" ? INT : type;
  const digits = type.kind === "decimal" ? type.precision : type.kind === "bigint" ? 19 : 16;
  const most =
    type.kind === "double" ? Infinity : type.kind === "date" ? MAX_DAY - MIN_DAY + 1 : 2n * bigPowerOfTen(digits);
  return {
    keys: [{ ...key, sql: widens ? castAs(key.sql, dialect.type(wide)) : key.sql }],
    text: between("RANGE", frame, dialect, (bound) => literalSql(sizeOf(bound, most), wide, dialect)),
  };
}

function intervalOf(bound: Bound): Interval {
  return bound.kind === "interval" ? bound : { months: 0, days: Number(partsOf(bound)[0]), micros: 0 };
}

function intervalRange(frame: Frame, key: Key, dialect: Dialect): FrameSql {
  const needsTimestamp = dialect.name === "Spark" && key.type.kind === "date";
  return {
    keys: [{ ...key, sql: needsTimestamp ? dialect.cast(key.sql, DATE, TIMESTAMP) : key.sql }],
    text: between("RANGE", frame, dialect, (bound) =>
      dialect.interval(precedes(bound) ? negated(intervalOf(bound)) : intervalOf(bound)),
    ),
  };
}

/** The key moved on the zone's wall clock. A time that comes twice keeps the key's own offset from UTC if it can. */
function moved(sql: string, { months, days, micros }: Interval, timeZone: string, dialect: Dialect): string {
  const plus = (base: string, parts: Partial<Interval>): string =>
    `(${base} + ${dialect.interval({ months: 0, days: 0, micros: 0, ...parts })})`;
  if (timeZone === "UTC" || (months === 0 && days === 0)) return plus(sql, { months, days, micros });
  const zone = dialect.string(timeZone);
  const target = plus(dialect.wallClock(sql, zone), { months, days });
  const sameOffset = `(${target} - (${dialect.wallClock(sql, zone)} - ${sql}))`;
  const isValid = `${dialect.wallClock(sameOffset, zone)} = ${target}`;
  return plus(choose(isValid, sameOffset, dialect.wallClock(target, zone, true)), { micros });
}

/** Engines assume that an edge never moves back, which months on a timestamp and clock changes both break. */
function calendarRange(frame: Frame, key: Key, dialect: Dialect): FrameSql {
  const widened = (bound: Bound, outward: number): Bound => {
    if (bound.kind === "unbounded") return bound;
    const { months, days, micros } = intervalOf(bound);
    const reach = months * (months * outward > 0 ? 31 : 28) + days + 2 * outward;
    const total = addExact(multiplyExact(reach, MICROS_PER_DAY), micros);
    return Number(total) * outward > 0 ? { kind: "interval", months: 0, days: 0, micros: total } : { kind: "current" };
  };
  const within = (theirs: string, bound: Bound, isStart: boolean): string | false => {
    const step = key.descending ? negated(intervalOf(bound)) : intervalOf(bound);
    const operator = isStart === !key.descending ? ">=" : "<=";
    const edge = moved(key.sql, step, frame.timeZone, dialect);
    return bound.kind !== "unbounded" && `coalesce(${theirs} ${operator} ${edge}, TRUE)`;
  };
  const { start, end } = frame;
  return {
    ...intervalRange({ ...frame, start: widened(start, -1), end: widened(end, 1) }, key, dialect),
    test: { columns: [key.sql], holds: (theirs) => allOf(within(theirs, start, true), within(theirs, end, false)) },
  };
}

/** A RANGE frame with an offset. */
export function rangeFrame(frame: Frame, key: Key, dialect: Dialect): FrameSql {
  const bounds = [frame.start, frame.end];
  const isIrregular = (bound: Bound): boolean =>
    bound.kind === "interval" &&
    (frame.timeZone !== "UTC" ||
      (bound.months !== 0 && key.type.kind === "timestamp") ||
      (precedes(bound) && follows(bound)));
  if (bounds.some(isIrregular) || (precedes(frame.end) && follows(frame.start))) {
    if (bounds.some(({ kind }) => kind === "interval")) return calendarRange(frame, key, dialect);
  }
  const countsDays = key.type.kind === "date" && dialect.name !== "Spark";
  const range = countsDays || bounds.some(({ kind }) => kind === "interval") ? intervalRange : numericRange;
  return range(frame, key, dialect);
}
