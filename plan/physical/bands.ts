// A limit on the difference between two frames' values, as in `abs(a - b) <= 5`, compares no value of one frame with one of
// the other. But it implies inequalities that do, and a join can search by those before it tests the limit itself.
import { castTo, literal } from "../functions/coercion.js";
import type { ScalarName } from "../functions/names.js";
import { resolveScalar } from "../functions/scalars/index.js";
import { constantText } from "../functions/scalars/signatures.js";
import { type Implied, inOrder, opposite, sideOf } from "../join-condition.js";
import type { Expression, JoinCondition } from "../logical.js";
import { DOUBLE, isNumeric, TIMESTAMP } from "../types.js";

const apply = (fn: ScalarName, ...args: Expression[]): Expression => resolveScalar(fn, args, "join()");
const double = (value: number): Expression => literal(value, DOUBLE);

/** A date or timestamp becomes its seconds since 1970. */
const asDouble = (value: Expression): Expression =>
  castTo(value.type.kind === "date" ? castTo(value, TIMESTAMP) : value, DOUBLE);

/** Months and years are left out, since their lengths vary. */
const SECONDS: Partial<Record<string, number>> = {
  week: 604_800,
  day: 86_400,
  hour: 3600,
  minute: 60,
  second: 1,
  millisecond: 1e-3,
  microsecond: 1e-6,
};

/** Far more than doubles lose in rounding, relative to the size of the values. */
const SLACK = 2 ** -40;

/** Looks through the casts that bring a difference to the type of its limit. */
const uncast = (node: Expression): Expression =>
  node.kind === "cast" && isNumeric(node.args[0].type) && node.type.kind === "double" ? uncast(node.args[0]) : node;

/** A row whose limit is infinite or NaN gets no bound. NaN is not less than infinity. */
const nullUnlessFinite = (limit: Expression): Expression => ({
  kind: "case",
  args: [apply("lt", apply("abs", limit), double(Infinity)), limit, literal(null, DOUBLE)],
  type: DOUBLE,
  nullable: true,
});

interface Difference {
  readonly operands: readonly Expression[];
  /** Turns a limit on the difference into one on the operands as doubles. */
  readonly scale: (limit: Expression) => Expression;
}

function differenceIn(node: Expression): Difference | undefined {
  if (node.kind !== "scalar") return undefined;
  const operands = node.args.slice(0, 2);
  if (node.fn === "sub") {
    // A decimal difference may have been rounded in its last place.
    const rounding = node.type.kind === "decimal" ? 10 ** -node.type.scale : 0;
    return { operands, scale: (limit) => apply("add", limit, double(rounding)) };
  }
  const unit = node.fn === "dateDiff" ? "day" : node.fn === "timestampDiff" ? constantText(node.args[2]) : undefined;
  const seconds = unit && SECONDS[unit];
  // Only whole units count, so the true difference can be one more.
  return seconds
    ? { operands, scale: (limit) => apply("mul", apply("add", limit, double(1)), double(seconds)) }
    : undefined;
}

/** What follows from `a - b <= limit`, for a limit that is a constant or belongs to one frame. */
function implied(
  where: JoinCondition,
  [a, b]: readonly Expression[],
  limit: Expression,
  isConstant: boolean,
): Implied[] {
  const side = sideOf(where, a);
  const limitSide = isConstant ? side : sideOf(where, limit);
  if (!side || !limitSide || sideOf(where, b) !== opposite(side)) return [];
  const moved = (value: Expression, fn: "add" | "sub"): Expression => {
    const size = apply("add", apply("abs", asDouble(value)), apply("abs", limit));
    // An infinite value needs no slack, and infinity less infinity would be NaN.
    const slack = apply("mul", apply("least", size, double(Number.MAX_VALUE)), double(SLACK));
    return apply(fn, asDouble(value), apply("add", limit, slack));
  };
  const [low, high] = limitSide === side ? [moved(a, "sub"), asDouble(b)] : [asDouble(a), moved(b, "add")];
  return [
    { ...(side === "left" ? { left: low, right: high } : { left: high, right: low }), lesser: side, strict: false },
  ];
}

/** Inequalities that hold for every pair for which `test` does. */
export function bandOf(where: JoinCondition, test: Expression): Implied[] {
  const [low, high] = inOrder(test)?.operands.map(uncast) ?? [];
  if (!low) return [];
  const isAbsolute = low.kind === "scalar" && low.fn === "abs";
  const atMost = differenceIn(isAbsolute ? uncast(low.args[0]) : low);
  // NaN is greater than any limit, so a lower limit on a difference of doubles says nothing of its operands.
  const difference = atMost ?? (high.type.kind === "double" ? undefined : differenceIn(high));
  const limit = atMost ? high : low;
  const isConstant = limit.kind === "literal";
  if (!difference) return [];
  const { operands, scale } = difference;
  const [forward, backward] = [operands, operands.toReversed()];
  const directions = !atMost ? [backward] : isAbsolute ? [forward, backward] : [forward];
  const isKnownFinite = limit.type.kind !== "double" || (isConstant && Number.isFinite(limit.value));
  const real = isKnownFinite ? asDouble(limit) : nullUnlessFinite(limit);
  const most = scale(atMost ? real : apply("neg", real));
  const found = directions.flatMap((pair) => implied(where, pair, most, isConstant));
  if (isKnownFinite) return found;
  const side = sideOf(where, limit);
  return side && !isConstant ? found.map((each) => ({ ...each, open: [side] })) : [];
}
