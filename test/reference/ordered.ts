// The functions that read a partition's order and ignore the frame: ranking, lag, lead and the series helpers.

import type { Typing } from "./aggregates.js";
import { addInterval } from "./calendar.js";
import { cast, fractionOf, fromFraction, rowValue } from "./casts.js";
import { decayed, decayedSum } from "./decay.js";
import { minus, printedValue, signOf } from "./fractions.js";
import type { Member } from "./frames.js";
import type { Call, Offset, Type, Value } from "./query.js";
import { applyScalar } from "./scalars.js";
import { differenceType, isDecimal } from "./types.js";
import { scanStep } from "./user-functions.js";
import { compare, rounded } from "./values.js";

interface Context extends Typing {
  readonly call: Call;
  /** The type of the first order key. */
  readonly keyType: Type;
  readonly row: Member;
  readonly partition: readonly Member[];
}

const inputOf = ({ args }: Member): Value => args?.[0] ?? null;
const isPresent = (value: Value): boolean => value !== null;
const rowsBefore = ({ row, partition }: Context): number => partition.filter((o) => o.peerGroup < row.peerGroup).length;
const upToRow = ({ row, partition }: Context): Value[] => partition.slice(0, row.position + 1).map(inputOf);

/** The value `n` rows back, or undefined past the partition's edge. */
function valueBack({ row, partition, call }: Context, n: number): Value | undefined {
  if (n === 0) return inputOf(row);
  const nearestFirst = n > 0 ? partition.slice(0, row.position).reverse() : partition.slice(row.position + 1);
  return nearestFirst.map(inputOf).filter((value) => isPresent(value) || !call.ignoreNulls)[Math.abs(n) - 1];
}

function shifted(context: Context, direction: number): Value {
  const { call, row, args, result } = context;
  const found = valueBack(context, direction * (call.parameter as number));
  return found === undefined ? cast(row.args?.[1] ?? null, args[1], result) : cast(found, args[0], result);
}

/** The row's value and the one that `diff` or `pctChange` compares it with. */
const withBase = (context: Context): Value[] => [
  inputOf(context.row),
  valueBack(context, context.call.parameter as number) ?? null,
];

function ntile({ call, row, partition }: Context): bigint {
  const buckets = call.parameter as number;
  // Dealing the rows out like cards gives each bucket its size.
  return BigInt(partition.map((_, index) => index % buckets).sort((a, b) => a - b)[row.position] + 1);
}

function weighted(context: Context): Value {
  const { call, args, keyType, partition, row } = context;
  const options = call.options ?? {};
  const timeOf = (key: Value): number | null =>
    key === null || typeof options.halfLife !== "object" ? null : Number(cast(key, keyType, "timestamp"));
  const points = partition
    .slice(0, row.position + 1)
    .filter((other) => isPresent(inputOf(other)))
    .map((other) => ({
      x: cast(inputOf(other), args[0], "double") as number,
      position: other.position,
      time: timeOf(other.keys[0]),
    }));
  if (points.length < (call.window?.minPeriods ?? 0)) return null;
  const now = { position: row.position, time: timeOf(row.keys[0]) };
  return call.fn === "ewmSum" ? decayedSum(points, now, options) : decayed(call.fn, points, options);
}

function ewm(context: Context): Value {
  if (context.call.options) return weighted(context);
  const alpha = context.call.parameter as number;
  const xs = upToRow(context)
    .filter(isPresent)
    .map((value) => cast(value, context.args[0], "double") as number);
  const smooth = (values: number[]): number =>
    values.reduce((previous, x) => (x === previous || alpha === 1 ? x : alpha * x + (1 - alpha) * previous));
  if (xs.length < Math.max(1, context.call.window?.minPeriods ?? 0)) return null;
  // The mean of a constant has no slack.
  if (xs.every((x) => x === xs[0])) return { near: xs[0], slack: 0 };
  return rounded(smooth(xs), smooth(xs.map(Math.abs)) * xs.length);
}

function exceeds(earlier: Value, later: Value, gap: Offset, type: Type): boolean {
  if (earlier === null || later === null) return false;
  if (typeof gap === "object") {
    const [from, to] = [earlier, later].map((value) => cast(value, type, "timestamp") as bigint);
    return to > addInterval(from, gap, 1);
  }
  // NaN is above every gap.
  if (type === "double") return !((later as number) - (earlier as number) <= gap);
  // A step between decimals is their difference, which at 38 digits may be rounded or overflow.
  const stepType = isDecimal(type) ? differenceType(type) : "decimal(38,0)";
  const step = fromFraction(fractionOf((later as bigint) - (earlier as bigint), type), stepType);
  return signOf(minus(fractionOf(step, stepType), printedValue(gap))) > 0;
}

function sessionId(context: Context): bigint {
  const { call, args } = context;
  const values = upToRow(context);
  const isBeyond = (from: Value, to: Value): boolean => exceeds(from, to, call.parameter as Offset, args[0]);
  const breaks = values.slice(1).filter((value, at) => isBeyond(values[at], value) || isBeyond(value, values[at]));
  return BigInt(breaks.length + 1);
}

function interpolate({ call, row, partition, args, keyType }: Context): Value {
  const heightOf = (member: Member): number => cast(inputOf(member), args[0], "double") as number;
  if (isPresent(inputOf(row))) return heightOf(row);
  const known = partition.filter((other) => isPresent(inputOf(other)) && isPresent(other.keys[0]));
  const before = known.findLast(({ position }) => position < row.position);
  const after = known.find(({ position }) => position > row.position);
  if (!before || !after) return null;
  const [from, at, to] = [before, row, after].map(({ keys }) => keys[0]);
  const gap = call.options?.maxGap;
  if (gap !== undefined && (exceeds(from, to, gap, keyType) || exceeds(to, from, gap, keyType))) return null;
  const [low, high] = [before, after].map(heightOf);
  if (compare(from, at) === 0 || low === high) return { near: low, slack: 0 };
  const [gone, whole] = [at, to].map((key) => Number((key as bigint) - (from as bigint)));
  return rounded(low + (high - low) * (gone / whole), Math.abs(low) + Math.abs(high));
}

/** The first value among `nearestFirst`, which starts at the row itself. */
const fill = ({ call }: Context, nearestFirst: readonly Value[]): Value =>
  nearestFirst.slice(0, (call.options?.limit ?? Infinity) + 1).find(isPresent) ?? null;

function scan({ partition, row, call, args: types }: Context): bigint {
  const rows = partition.slice(0, row.position + 1).map(({ args }) => args ?? []);
  const seen = rows.filter((values) => values.every(isPresent) || !call.ignoreNulls);
  return BigInt(
    seen.reduce((state, values) => scanStep(state, ...values.map((value, at) => rowValue(value, types[at]))), 0),
  );
}

export const ORDERED: Record<string, (context: Context) => Value> = {
  rowNumber: ({ row }) => BigInt(row.position + 1),
  rank: (context) => BigInt(rowsBefore(context) + 1),
  denseRank: ({ row }) => BigInt(row.peerGroup + 1),
  percentRank: (context) => rowsBefore(context) / Math.max(context.partition.length - 1, 1),
  cumeDist: ({ row, partition }) => partition.filter((o) => o.peerGroup <= row.peerGroup).length / partition.length,
  ntile,
  lag: (context) => shifted(context, 1),
  lead: (context) => shifted(context, -1),
  diff: (context) => {
    const [type] = context.args;
    const operands = withBase(context).map((value) => ({ value, type }));
    const unit = context.call.options?.unit;
    if (unit) return applyScalar("timestampDiff", operands, context.result, unit);
    return applyScalar(type === "date" ? "dateDiff" : "sub", operands, context.result);
  },
  pctChange: (context) => {
    const [now, base] = withBase(context).map((value) => cast(value, context.args[0], "double") as number | null);
    return now === null || base === null || base === 0 ? null : rounded((now - base) / base);
  },
  fillForward: (context) => fill(context, upToRow(context).reverse()),
  fillBackward: (context) => fill(context, context.partition.slice(context.row.position).map(inputOf)),
  ewm,
  ewmVariance: weighted,
  ewmStddev: weighted,
  ewmSum: weighted,
  interpolate,
  sessionId,
  runId: (context) =>
    BigInt(upToRow(context).filter((value, at, all) => at === 0 || compare(value, all[at - 1]) !== 0).length),
  scan,
};
