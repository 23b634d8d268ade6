import type { ScalarName } from "../../../plan/functions/names.js";
import type { Syntax } from "../../../plan/syntax.js";
import { operandOf } from "../arguments.js";
import type { Builder } from "./builder.js";

export const scalar = (fn: ScalarName, ...args: Syntax[]): Syntax => ({ kind: "scalar", fn, args });

/** Joins conditions as a balanced tree, so that thousands of them stay within the nesting limit. */
export function joinAll(fn: "and" | "or", terms: readonly Syntax[]): Syntax {
  const middle = Math.ceil(terms.length / 2);
  return terms.length === 1
    ? terms[0]
    : scalar(fn, joinAll(fn, terms.slice(0, middle)), joinAll(fn, terms.slice(middle)));
}

export const between = (input: Syntax, low: Syntax, high: Syntax): Syntax =>
  scalar("and", scalar("ge", input, low), scalar("le", input, high));

/** `optional` of the `most` operands may be left out. */
function operands(most: number, optional = 0): Builder<ScalarName> {
  return {
    most,
    build(fn, input, args) {
      const count = Math.max(most - optional, args.findLastIndex((arg) => arg !== undefined) + 1);
      return scalar(fn, input, ...Array.from({ length: count }, (_, index) => operandOf(args[index], `${fn}()`)));
    },
  };
}

const unary = operands(0);
const binary = operands(1);

const logical: Builder<"and" | "or"> = {
  most: Infinity,
  build: (fn, input, args) => joinAll(fn, [input, ...args.map((arg) => operandOf(arg, `${fn}()`))]),
};

const variadic: Builder<ScalarName> = {
  most: Infinity,
  build(fn, input, args) {
    const isList = fn === "isIn" && args.length === 1 && (Array.isArray(args[0]) || args[0] instanceof Set);
    const values = isList ? [...(args[0] as Iterable<unknown>)] : args;
    return { kind: "scalar", fn, args: [input, ...values.map((value) => operandOf(value, `${fn}()`))] };
  },
};

type Name = Exclude<ScalarName, "addInterval"> | "between";

export const SCALAR_BUILDERS: { readonly [Fn in Name]: Builder<Fn> } = {
  add: binary,
  sub: binary,
  mul: binary,
  div: binary,
  tryDiv: binary,
  mod: binary,
  neg: unary,
  abs: unary,
  round: operands(1, 1),
  floor: unary,
  ceil: unary,
  sqrt: unary,
  pow: binary,
  log: unary,
  exp: unary,
  eq: binary,
  ne: binary,
  lt: binary,
  le: binary,
  gt: binary,
  ge: binary,
  eqNullSafe: binary,
  between: {
    most: 2,
    build: (_, input, [low, high]) => between(input, operandOf(low, "between()"), operandOf(high, "between()")),
  },
  isIn: variadic,
  isNull: unary,
  isNotNull: unary,
  and: logical,
  or: logical,
  not: unary,
  coalesce: variadic,
  year: unary,
  month: unary,
  day: unary,
  hour: unary,
  minute: unary,
  second: unary,
  dayOfWeek: unary,
  dateTrunc: binary,
  dateAdd: binary,
  dateDiff: binary,
  lower: unary,
  upper: unary,
  trim: unary,
  length: unary,
  substring: operands(2, 1),
  contains: binary,
  startsWith: binary,
  endsWith: binary,
  concat: variadic,
};
