import type { Expression, Frame, Interval, Offset, OrderKey, Type, WindowSpec } from "../../reference/query.js";
import { isMoment, isNumber } from "../../reference/types.js";
import { column } from "../../reference/verbs.js";
import { anything } from "./scalars.js";
import type { Scope } from "./scope.js";

/** `peers` is RANGE without an offset, `range` has a number as offset, and `interval` an interval. */
export const FRAME_KINDS = ["unordered", "default", "rows", "groups", "peers", "range", "interval"] as const;
export type FrameKind = (typeof FRAME_KINDS)[number];
export const EXCLUSIONS = ["currentRow", "group", "ties"] as const;
type Keys = Pick<WindowSpec, "partitionBy" | "orderBy">;

// Each list ascends, so that two picks from it make a frame that is not refused.
const CALENDAR: Interval[] = [
  { days: 1 },
  { days: 2 },
  { weeks: 1 },
  { days: 30 },
  { months: 1 },
  { months: 1, days: 1 },
  { years: 1 },
];
const CLOCK: Interval[] = [{ milliseconds: 1 }, { seconds: 1.5 }, { minutes: 30 }, { hours: 1 }, { hours: 24 }];
const MOMENTS: Interval[] = [...CLOCK, { days: 1 }, { days: 1, minutes: 30 }, ...CALENDAR.slice(1)];

export const intervalsFor = (type: Type): Interval[] => (type === "date" ? CALENDAR : MOMENTS);

const keyExpression = (scope: Scope): Expression => anything(scope, scope.dice.chance(12) ? 1 : 0);

export function directed({ dice }: Scope, key: Expression): OrderKey {
  const descending = dice.chance(35);
  return { key, descending, nullsFirst: dice.chance(25) === descending };
}

const reversed = ({ key, descending, nullsFirst }: OrderKey): OrderKey => ({
  key,
  descending: !descending,
  nullsFirst: !nullsFirst,
});

/** Keys that can share a sort with the given ones, or that only seem to. */
function variationOf(scope: Scope, { partitionBy, orderBy }: Keys): Keys {
  const { dice } = scope;
  const fresh = (): OrderKey => directed(scope, keyExpression(scope));
  const moved = partitionBy.slice(0, 1).map((key) => directed(scope, key));
  return dice.pick<() => Keys>([
    () => ({ partitionBy, orderBy }),
    () => ({ partitionBy: dice.shuffled(partitionBy), orderBy }),
    () => ({ partitionBy, orderBy: orderBy.slice(0, Math.max(1, orderBy.length - 1)) }),
    () => ({ partitionBy, orderBy: [...orderBy, fresh()] }),
    () => ({ partitionBy, orderBy: orderBy.map(reversed) }),
    () => ({ partitionBy, orderBy: orderBy.slice(0, 1).map(reversed) }),
    () => ({ partitionBy, orderBy: orderBy.map((key) => (dice.chance(50) ? key : directed(scope, key.key))) }),
    () => ({ partitionBy, orderBy: [fresh()] }),
    () => ({ partitionBy: partitionBy.slice(1), orderBy: [...moved, ...orderBy] }),
    () => ({ partitionBy: [...partitionBy, ...orderBy.slice(0, 1).map(({ key }) => key)], orderBy: orderBy.slice(1) }),
  ])();
}

/** The earlier windows whose keys are columns that still have a name, though perhaps other values by now. */
export function reusableKeys(scope: Scope): Keys[] {
  const names = scope.usable();
  const exists = (key: Expression): boolean => key.kind === "column" && names.includes(key.name);
  return scope.windows.filter(({ partitionBy, orderBy }) =>
    [...partitionBy, ...orderBy.map(({ key }) => key)].every(exists),
  );
}

export function windowKeys(scope: Scope): Keys {
  const { dice } = scope;
  const earlier = reusableKeys(scope);
  if (earlier.length > 0 && dice.chance(70)) {
    const keys = variationOf(scope, dice.pick(earlier));
    if (keys.orderBy.length > 0) return keys;
  }
  // A table's first column has few values, which makes for large partitions.
  const partitionKey = (index: number): Expression =>
    index === 0 && dice.chance(60) ? column(scope.usable()[0]) : keyExpression(scope);
  return {
    partitionBy: Array.from({ length: dice.pick([0, 0, 1, 1, 1, 2]) }, (_, index) => partitionKey(index)),
    orderBy: Array.from({ length: dice.pick([1, 1, 1, 2, 2, 3]) }, () => directed(scope, keyExpression(scope))),
  };
}

function negated(offset: Offset): Offset {
  if (typeof offset !== "object") return -offset;
  return Object.fromEntries(Object.entries(offset).map(([unit, amount]) => [unit, -amount]));
}

function bounds({ dice }: Scope, sizes: readonly Offset[]): Pick<Frame, "start" | "end"> {
  const ladder = [...sizes.map(negated).reverse(), 0, ...sizes];
  const [low, high] = dice.several(2, 2, () => dice.int(0, ladder.length - 1)).sort((a, b) => a - b);
  const start = dice.pick([ladder[low], ladder[low], ladder[low], -Infinity, 0]);
  return { start, end: dice.pick([ladder[high], ladder[high], ladder[high], ladder[high], Infinity, 0, 0]) };
}

function sizesFor({ dice }: Scope, kind: FrameKind, type: Type): Offset[] {
  if (kind === "peers") return [];
  if (kind === "interval") return intervalsFor(type);
  const far = dice.chance(10, "extremes");
  if (kind !== "range")
    return far
      ? [1, 2 ** 31, 2 ** 53 - 1]
      : dice.pick([
          [1, 2, 3],
          [1, 2, 3],
          [1, 5, 12],
        ]);
  if (far) return type === "double" ? [1e-17, 1e17, 1e308] : [2 ** 32, 2n ** 53n + 1n, 2n ** 63n - 1n];
  return dice.chance(type === "double" ? 60 : 25, "fractionalOffsets") ? [0.1, 0.25, 1.5, 2.005] : [1, 2, 3, 30, 1000];
}

/** The first order key if `accepts` has it, else a column that it does have. */
function measurableKey(
  scope: Scope,
  [first]: readonly OrderKey[],
  accepts: (type: Type) => boolean,
): OrderKey | undefined {
  if (accepts(scope.typeOf(first.key))) return first;
  const names = scope.usable(accepts);
  return names.length > 0 ? directed(scope, column(scope.dice.pick(names))) : undefined;
}

function framed(scope: Scope, { partitionBy, orderBy }: Keys, kind: FrameKind): WindowSpec {
  const { dice } = scope;
  if (kind === "default") return { partitionBy, orderBy };
  if (kind === "unordered") return { partitionBy, orderBy: [] };
  if (kind === "rows" || kind === "groups" || kind === "peers") {
    const frame: Frame = { unit: kind === "peers" ? "range" : kind, ...bounds(scope, sizesFor(scope, kind, "int")) };
    return { partitionBy, orderBy: kind !== "groups" && dice.chance(10) ? [] : orderBy, frame };
  }
  const key = measurableKey(
    scope,
    orderBy,
    kind === "interval" ? isMoment : (type) => isNumber(type) || type === "date",
  );
  if (!key) return { partitionBy, orderBy };
  const type = scope.typeOf(key.key);
  const zone = type === "timestamp" && dice.chance(60, "timeZones") ? { timeZone: scope.timeZone } : {};
  return {
    partitionBy,
    orderBy: [key],
    frame: { unit: "range", ...bounds(scope, sizesFor(scope, kind, type)), ...zone },
  };
}

export function windowOf(scope: Scope, kind: FrameKind, keys = windowKeys(scope)): WindowSpec {
  const { dice } = scope;
  const window = {
    ...framed(scope, keys, kind),
    ...(dice.chance(25, "exclude") && { exclude: dice.pick(EXCLUSIONS) }),
    ...(dice.chance(15, "minPeriods") && { minPeriods: dice.int(0, 4) }),
  };
  scope.windows.push(window);
  return window;
}
