import { type IntervalSyntax, toInterval } from "../../../plan/analyzer/offsets.js";
import { fail } from "../../../plan/errors.js";
import type { ScalarName } from "../../../plan/functions/names.js";
import { type CallableName, SCALARS } from "../../../plan/functions/scalars/index.js";
import { isSet, isTypedArray } from "../../../plan/realms.js";
import type { ScalarSyntax, Syntax } from "../../../plan/syntax.js";
import { literalOf, scalar } from "../../../plan/syntax.js";
import { timeZoneNamed } from "../../../plan/values/time-zone.js";
import { isRecord, operandOf, optionsOf, textOf } from "../arguments.js";
import { refuseArgument } from "../handles.js";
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

export function timeZoneOf(given: unknown, place: string): string | undefined {
  if (given === undefined) return undefined;
  const name = textOf(given, place, 'a timeZone such as "Europe/Paris"');
  timeZoneNamed(name);
  return name;
}

/** Takes a last `{ timeZone }` off the arguments. */
const withTimeZone = (builder: Builder<ScalarName>): Builder<ScalarName> => ({
  most: builder.most + 1,
  build(fn, input, given) {
    const count = given.findLastIndex((arg) => arg !== undefined) + 1;
    const last = given[count - 1];
    const hasOptions = count > builder.most || (isRecord(last) && !(fn === "timestampAdd" && count === 1));
    const { timeZone } = optionsOf(hasOptions ? last : undefined, ["timeZone"], `${fn}()`);
    const syntax = builder.build(fn, input, given.slice(0, count - Number(hasOptions))) as ScalarSyntax;
    return timeZone === undefined ? syntax : { ...syntax, timeZone: timeZoneOf(timeZone, `${fn}()`) };
  },
});

export function plusInterval(input: Syntax, interval: IntervalSyntax): ScalarSyntax {
  const { months, days, micros } = toInterval(interval, (problem) => fail("INVALID_ARGUMENT", problem));
  return { kind: "scalar", fn: "timestampAdd", args: [input, ...[months, days, micros].map(literalOf)], interval };
}

const timestampAdd: Builder<ScalarName> = {
  most: 2,
  build(fn, input, [amount, unit]) {
    if (unit !== undefined) return builderFor([3, 3]).build(fn, input, [amount, unit]);
    if (!isRecord(amount))
      refuseArgument("timestampAdd()", "an interval such as { hours: 1 }, or an amount and a unit", amount);
    return plusInterval(input, { ...amount });
  },
};

const timeBucket: Builder<ScalarName> = {
  most: 2,
  build(fn, input, [width, options]) {
    const place = "timeBucket()";
    if (!isRecord(width)) refuseArgument(place, "an interval such as { minutes: 5 }", width);
    const { timeZone, origin } = optionsOf(options, ["timeZone", "origin"], place);
    const { args, interval } = plusInterval(input, { ...width });
    const start = origin === undefined ? [] : [operandOf(origin, place)];
    return { kind: "scalar", fn, args: [...args, ...start], interval, timeZone: timeZoneOf(timeZone, place) };
  },
};

const usual = Object.entries(SCALARS)
  .filter(([, { callable }]) => callable)
  .map(([fn, { arity, readsCalendar }]) => [fn, readsCalendar ? withTimeZone(builderFor(arity)) : builderFor(arity)]);

export const SCALAR_BUILDERS = {
  ...(Object.fromEntries(usual) as Record<CallableName, Builder<ScalarName>>),
  timestampAdd: withTimeZone(timestampAdd),
  timeBucket,
  and: logical,
  or: logical,
  between: {
    most: 2,
    build: (_, input, [low, high]) => between(input, operandOf(low, "between()"), operandOf(high, "between()")),
  } satisfies Builder<"between">,
};
