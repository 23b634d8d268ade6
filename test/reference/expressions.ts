// Turns an expression into a function of a row. Windows are computed for all rows at once, everything else on demand.

import { type Arguments, aggregate, rollingRank, type Typing } from "./aggregates.js";
import { cast } from "./casts.js";
import { frameOf, type Member } from "./frames.js";
import type { Operand } from "./operands.js";
import { ORDERED } from "./ordered.js";
import type { Call, Expression, Scalar, Type, Value, WindowSpec } from "./query.js";
import { applyScalar } from "./scalars.js";
import { type Types, typeOf } from "./types.js";
import { compareByKeys, exactOnly, groupBy, sameKeys } from "./values.js";

export type Row = ReadonlyMap<string, Value>;
type Reader<Result = Value> = (row: Row) => Result;

export interface Relation {
  readonly types: Types;
  readonly rows: readonly Row[];
}

/** Called with every frame, so that tests can count what their inputs hold. */
export const observer: { frame?: (row: Member, frame: readonly Member[], partition: readonly Member[]) => void } = {};

export function readAll(expressions: readonly Expression[], input: Relation): Reader<Value[]> {
  const readers = expressions.map((expression) => reader(expression, input));
  return (row) => readers.map((read) => read(row));
}

function readArguments({ args, filter }: Call, input: Relation): Reader<Arguments | null> {
  const [passes, read] = [filter ? reader(filter, input) : () => true, readAll(args, input)];
  return (row) => (passes(row) === true ? read(row) : null);
}

const typingOf = (call: Call, { types }: Relation): Typing => ({
  args: call.args.map((arg) => typeOf(arg, types)),
  result: typeOf(call, types),
});

function windowReader(call: Call, window: WindowSpec, input: Relation): Reader {
  const { partitionBy, orderBy } = window;
  const orderKeys = orderBy.map(({ key }) => key);
  const [keysOf, argsOf, typing] = [readAll(orderKeys, input), readArguments(call, input), typingOf(call, input)];
  const [keyType] = orderKeys.map((key) => typeOf(key, input.types));
  const results = new Map<Row, Value>();
  for (const rows of groupBy(input.rows, readAll(partitionBy, input))) {
    const sorted = rows
      .map((source) => ({ source, keys: keysOf(source), args: argsOf(source) }))
      .sort((a, b) => compareByKeys(a.keys, b.keys, orderBy));
    let peerGroup = 0;
    const partition = sorted.map((row, position) => {
      if (position > 0 && !sameKeys(row.keys, sorted[position - 1].keys)) peerGroup++;
      return { ...row, position, peerGroup };
    });
    const ofFrame = (row: Member): Value => {
      const frame = frameOf(row, partition, window, keyType);
      observer.frame?.(row, frame, partition);
      const seen = frame.map(({ args }) => args).filter((args) => args !== null);
      return call.fn === "rollingRank"
        ? rollingRank(row.args?.[0] ?? null, seen, window)
        : aggregate(call, seen, typing);
    };
    for (const row of partition) {
      results.set(
        row.source,
        call.fn in ORDERED ? ORDERED[call.fn]({ ...typing, call, keyType, row, partition }) : ofFrame(row),
      );
    }
  }
  return (row) => results.get(row) as Value;
}

/** Three-valued AND where `decisive` is false, and OR where it is true. */
function connect(decisive: boolean, left: Value, readRight: () => Value): Value {
  if (left === decisive) return decisive;
  const right = readRight();
  return right === decisive || left !== null ? right : null;
}

function applyLazily({ fn, option, timeZone }: Scalar, args: readonly (() => Operand)[], result: Type): Value {
  const asResult = ({ value, type }: Operand): Value => cast(value, type, result);
  if (fn === "and" || fn === "or") return connect(fn === "or", args[0]().value, () => args[1]().value);
  if (fn === "between") {
    const test = (name: string, side: number): Value => applyScalar(name, [args[0](), args[side]()], result);
    return connect(false, test("ge", 1), () => test("le", 2));
  }
  if (fn === "coalesce") return args.reduce<Value>((found, arg) => found ?? asResult(arg()), null);
  if (fn === "when") {
    if (args.length < 2) return args.length === 0 ? null : asResult(args[0]());
    return args[0]().value ? asResult(args[1]()) : applyLazily({ kind: "scalar", fn, args: [] }, args.slice(2), result);
  }
  const operands = args.map((arg) => arg());
  for (const { value } of operands) exactOnly(value);
  return applyScalar(fn, operands, result, option, timeZone);
}

/** An aggregate without a window sees all of `input`, which is then one group. */
export function reader(expression: Expression, input: Relation): Reader {
  const result = typeOf(expression, input.types);
  if (expression.kind === "literal") return () => expression.value;
  if (expression.kind === "column") return (row) => row.get(expression.name) as Value;
  if (expression.kind === "call") {
    if (expression.window) return windowReader(expression, expression.window, input);
    const seen = input.rows.map(readArguments(expression, input)).filter((args) => args !== null);
    const value = aggregate(expression, seen, typingOf(expression, input));
    return () => value;
  }
  const args = expression.args.map((arg) => ({
    read: reader(arg, input),
    type: typeOf(arg, input.types),
    isLiteral: arg.kind === "literal",
  }));
  return (row) =>
    applyLazily(
      expression,
      args.map(
        ({ read, ...operand }) =>
          (): Operand => ({ ...operand, value: read(row) }),
      ),
      result,
    );
}
