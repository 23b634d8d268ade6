// The functions that read a partition's order and ignore the frame: ranking, lag, lead and the series helpers.
import type { Typing } from "./aggregates.js";
import { addInterval } from "./calendar.js";
import { cast, fractionOf, fromFraction } from "./casts.js";
import { minus, printedValue, signOf } from "./fractions.js";
import type { Member } from "./frames.js";
import type { Call, Offset, Type, Value } from "./query.js";
import { applyScalar } from "./scalars.js";
import { differenceType, isDecimal } from "./types.js";
import { rounded } from "./values.js";

interface Context extends Typing {
  readonly call: Call;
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

function ewm(context: Context): Value {
  const alpha = context.call.parameter as number;
  const xs = upToRow(context)
    .filter(isPresent)
    .map((value) => cast(value, context.args[0], "double") as number);
  const smooth = (values: number[]): number =>
    values.reduce((previous, x) => (x === previous ? x : alpha * x + (1 - alpha) * previous));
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
    return applyScalar(type === "date" ? "dateDiff" : "sub", operands, context.result);
  },
  pctChange: (context) => {
    const [now, base] = withBase(context).map((value) => cast(value, context.args[0], "double") as number | null);
    return now === null || base === null || base === 0 ? null : rounded((now - base) / base);
  },
  fillForward: (context) => upToRow(context).findLast(isPresent) ?? null,
  fillBackward: ({ row, partition }) => partition.slice(row.position).map(inputOf).find(isPresent) ?? null,
  ewm,
  sessionId,
};
