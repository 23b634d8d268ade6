import { describeValue } from "../errors.js";
import type { Expression } from "../logical.js";
import type { CallSyntax } from "../syntax.js";
import { BOOLEAN, type DataType, DOUBLE, decimal, INT, listOf, MAX_PRECISION, type Typed } from "../types.js";
import { castTo } from "./coercion.js";
import type { FunctionName, UserFunction } from "./names.js";
import type { Operands } from "./operands.js";

/**
 * `ordered` needs an ordered window and ignores its frame. `positional` picks a row of a frame.
 * `aggregate` folds a frame or a group, and obeys `minPeriods`.
 */
export type Family = "ordered" | "positional" | "aggregate";

interface Parameter {
  readonly noun: string;
  readonly accepts: (value: number) => boolean;
  readonly fallback?: number;
}

interface Signature {
  readonly family: Family;
  readonly arity: readonly [least: number, most: number];
  readonly operands?: (args: readonly Expression[], check: Operands) => readonly Expression[];
  readonly parameter?: Parameter;
  /** How many of the first arguments may be `object` columns, since their values are only picked or counted. */
  readonly objectArguments?: number;
  /** `canBeEmpty`: the function may see no row at all. */
  readonly result: (args: readonly Expression[], canBeEmpty: boolean, user: UserFunction) => Typed;
}

const COUNT: Parameter = { noun: "a whole number from 1", accepts: (n) => Number.isSafeInteger(n) && n >= 1 };
export const SHIFT: Parameter = { noun: "a whole number of rows", accepts: Number.isSafeInteger, fallback: 1 };
const FRACTION: Parameter = { noun: "a fraction from 0 to 1", accepts: (p) => p >= 0 && p <= 1 };
const ALPHA: Parameter = { noun: "an alpha above 0 and at most 1", accepts: (alpha) => alpha > 0 && alpha <= 1 };

const numbers: Signature["operands"] = (args, check) => args.map((arg) => check.expect("number", arg));
const doubles: Signature["operands"] = (args, check) => numbers(args, check).map((arg) => castTo(arg, DOUBLE));
const booleans: Signature["operands"] = (args, check) => args.map((arg) => check.expect("boolean", arg));

const always = (type: DataType, nullable: boolean) => (): Typed => ({ type, nullable });
const nullWithoutValues =
  (typeOf: (input: DataType) => DataType): Signature["result"] =>
  (args, canBeEmpty) => ({ type: typeOf(args[0].type), nullable: canBeEmpty || args.some((arg) => arg.nullable) });
const asInput = nullWithoutValues((type) => type);
const asDouble = nullWithoutValues(() => DOUBLE);

const widened = (type: DataType, digits: number, places: number): DataType =>
  type.kind === "decimal"
    ? decimal(Math.min(type.precision + digits, MAX_PRECISION), Math.min(type.scale + places, MAX_PRECISION))
    : type;

const ranking = (type: DataType): Signature => ({ family: "ordered", arity: [0, 0], result: always(type, false) });
const aggregate = (count: number, result: Signature["result"], operands?: Signature["operands"]): Signature => ({
  family: "aggregate",
  arity: [count, count],
  result,
  operands,
});

const shift: Signature = {
  family: "ordered",
  arity: [1, 2],
  parameter: SHIFT,
  objectArguments: 2,
  operands: (args, check) => check.unify(args),
  result: ([input, fallback]) => ({ type: input.type, nullable: !fallback || input.nullable || fallback.nullable }),
};
const edge: Signature = { family: "positional", arity: [1, 1], objectArguments: 1, result: asInput };
const pickedByKey: Signature = { ...aggregate(2, asInput), objectArguments: 1 };
const list = aggregate(
  1,
  ([input]) => ({ type: listOf(input.type), nullable: false }),
  (args, check) => (args[0].type.kind === "list" ? check.refuse("cannot make a list of lists.") : args),
);
const needsSpread = (count: number): Signature => aggregate(count, always(DOUBLE, true), doubles);
const asDeclared: Signature["result"] = (_args, _canBeEmpty, user) => user.returns;

export const CALL_SIGNATURES: Record<FunctionName, Signature> = {
  rowNumber: ranking(INT),
  rank: ranking(INT),
  denseRank: ranking(INT),
  percentRank: ranking(DOUBLE),
  cumeDist: ranking(DOUBLE),
  ntile: { ...ranking(INT), parameter: COUNT },
  lag: shift,
  lead: shift,
  ewm: {
    family: "ordered",
    arity: [1, 1],
    parameter: ALPHA,
    operands: doubles,
    result: (args, _, user) => asDouble(args, false, user),
  },
  first: edge,
  last: edge,
  nthValue: { ...edge, parameter: COUNT, result: ([input]) => ({ type: input.type, nullable: true }) },
  sum: aggregate(
    1,
    nullWithoutValues((type) => widened(type, 10, 0)),
    numbers,
  ),
  avg: aggregate(
    1,
    nullWithoutValues((type) => (type.kind === "decimal" ? widened(type, 4, 4) : DOUBLE)),
    numbers,
  ),
  min: aggregate(1, asInput),
  max: aggregate(1, asInput),
  count: { ...aggregate(1, always(INT, false)), arity: [0, 1], objectArguments: 1 },
  countDistinct: aggregate(1, always(INT, false)),
  stddev: needsSpread(1),
  stddevPop: aggregate(1, asDouble, doubles),
  variance: needsSpread(1),
  varPop: aggregate(1, asDouble, doubles),
  skewness: needsSpread(1),
  kurtosis: needsSpread(1),
  corr: needsSpread(2),
  covarSamp: needsSpread(2),
  covarPop: aggregate(2, asDouble, doubles),
  median: aggregate(1, asDouble, doubles),
  percentile: { ...aggregate(1, asDouble, doubles), parameter: FRACTION },
  mode: aggregate(1, asInput),
  minBy: pickedByKey,
  maxBy: pickedByKey,
  boolAnd: aggregate(
    1,
    nullWithoutValues(() => BOOLEAN),
    booleans,
  ),
  boolOr: aggregate(
    1,
    nullWithoutValues(() => BOOLEAN),
    booleans,
  ),
  collectList: list,
  collectSet: list,
  userAggregate: { ...aggregate(1, asDeclared), arity: [1, Infinity] },
  apply: aggregate(1, asDeclared),
};

export function checkParameter(
  { parameter: given }: CallSyntax,
  parameter: Parameter | undefined,
  check: Operands,
): number {
  if (!parameter) return 0;
  const value = given ?? parameter.fallback;
  if (typeof value === "number" && parameter.accepts(value)) return value + 0;
  return check.refuse(`needs ${parameter.noun}, but got ${describeValue(value)}.`);
}
