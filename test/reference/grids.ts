// Buckets and missing steps, by listing and searching the steps themselves.
import { addInterval, addMonths, DAY, instantOf, microsOf, offsetAt, truncateTo } from "./calendar.js";
import type { Relation, Row } from "./expressions.js";
import type { Interval, Stage, Type, Value } from "./query.js";
import { compare, groupBy } from "./values.js";

const isOnCalendar = (width: Interval): boolean => /years|months|weeks|days/.test(Object.keys(width).join());
const monthsIn = ({ years = 0, months = 0 }: Interval): number => 12 * years + months;

/** Step k from a wall-clock time, or from the `instant` that it stands for. */
function stepAt(
  k: bigint,
  width: Interval,
  wallClock: bigint,
  zone: string,
  instant = instantOf(wallClock, zone),
): bigint {
  const [months, length] = [monthsIn(width), addInterval(0n, width, 1)];
  if (!isOnCalendar(width)) return instant + k * length;
  return instantOf(months ? addMonths(wallClock, Number(k) * months) : wallClock + k * length, zone);
}

export function bucketOf(micros: bigint, width: Interval, zone: string, origin?: string): bigint {
  const start = microsOf(`${origin ?? (monthsIn(width) ? "2000-01-01T00:00" : "2000-01-03T00:00")}Z`);
  const step = (k: bigint): bigint => stepAt(k, width, start, zone);
  const length = monthsIn(width) ? (BigInt(monthsIn(width)) * 146_097n * DAY) / 4800n : addInterval(0n, width, 1);
  let k = (micros - step(0n)) / length + 2n;
  while (step(k) > micros) k--;
  return step(k);
}

export function fillGaps({ types, rows }: Relation, { name, options }: Stage & { verb: "fillGaps" }): Relation {
  const { every, by } = options;
  const type = types.get(name) as Type;
  const zone = type === "timestamp" ? (options.timeZone ?? "UTC") : "UTC";
  const stepOf = (from: bigint, k: bigint): bigint => {
    if (typeof every !== "object") return from + k * BigInt(every);
    if (type === "date") return stepAt(k, every, from * DAY, zone) / DAY;
    const wallClock = from + offsetAt(from, zone);
    const midnight = truncateTo(wallClock, "day");
    return k === 0n ? from : stepAt(k, every, instantOf(midnight, zone) === from ? midnight : wallClock, zone, from);
  };
  const keyOf = (row: Row): Value => row.get(name) as Value;
  const groups = by.length === 0 ? [rows] : groupBy(rows, (row) => by.map((key) => row.get(key) as Value));
  const filled = groups.flatMap((group) => {
    const values = group
      .map(keyOf)
      .filter((value) => value !== null)
      .sort(compare) as bigint[];
    const [from, to] = [options.from ?? values[0], options.to ?? values.at(-1)];
    const steps = new Set<bigint>();
    for (let k = 0n; from !== undefined && to !== undefined && stepOf(from, k) <= to; k++) steps.add(stepOf(from, k));
    const cellOf = (column: string, step: bigint): Value =>
      column === name ? step : by.includes(column) ? (group[0].get(column) as Value) : null;
    const added = [...steps]
      .filter((step) => !values.includes(step))
      .map((step) => new Map(Array.from(types.keys(), (column) => [column, cellOf(column, step)])));
    return [...group, ...added].sort((a, b) => compare(keyOf(a), keyOf(b)));
  });
  return { types, rows: filled };
}
