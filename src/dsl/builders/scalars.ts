import type { ScalarName } from "../../../plan/functions/names.js";
import { type CallableName, SCALARS } from "../../../plan/functions/scalars/index.js";
import { isSet, isTypedArray } from "../../../plan/realms.js";
import type { Syntax } from "../../../plan/syntax.js";
import { scalar } from "../../../plan/syntax.js";
import { operandOf } from "../arguments.js";
import type { Builder } from "./builder.js";

/** Joins conditions as a balanced tree, so that thousands of them stay within the nesting limit. */
export function joinAll(fn: "and" | "or", terms: readonly Syntax[]): Syntax {
  const middle = Math.ceil(terms.length / 2);
  return terms.length === 1
    ? terms[0]
    : scalar(fn, joinAll(fn, terms.slice(0, middle)), joinAll(fn, terms.slice(middle)));
}

export const between = (input: Syntax, low: Syntax, high: Syntax): Syntax =>
  scalar("and", scalar("ge", input, low), scalar("le", input, high));

const logical: Builder<"and" | "or"> = {
  most: Infinity,
  build: (fn, input, args) => joinAll(fn, [input, ...args.map((arg) => operandOf(arg, `${fn}()`))]),
};

const variadic: Builder<ScalarName> = {
  most: Infinity,
  build(fn, input, args) {
    const isList =
      fn === "isIn" && args.length === 1 && (Array.isArray(args[0]) || isSet(args[0]) || isTypedArray(args[0]));
    const values = isList ? [...(args[0] as Iterable<unknown>)] : args;
    return { kind: "scalar", fn, args: [input, ...values.map((value) => operandOf(value, `${fn}()`))] };
  },
};

/** The receiver is the first of the function's arguments. */
function builderFor([least, most]: readonly [number, number]): Builder<ScalarName> {
  if (most === Infinity) return variadic;
  return {
    most: most - 1,
    build(fn, input, args) {
      const count = Math.max(least - 1, args.findLastIndex((arg) => arg !== undefined) + 1);
      return scalar(fn, input, ...Array.from({ length: count }, (_, index) => operandOf(args[index], `${fn}()`)));
    },
  };
}

const usual = Object.entries(SCALARS)
  .filter(([, { callable }]) => callable)
  .map(([fn, { arity }]) => [fn, builderFor(arity)]);

export const SCALAR_BUILDERS = {
  ...(Object.fromEntries(usual) as Record<CallableName, Builder<ScalarName>>),
  and: logical,
  or: logical,
  between: {
    most: 2,
    build: (_, input, [low, high]) => between(input, operandOf(low, "between()"), operandOf(high, "between()")),
  } satisfies Builder<"between">,
};
