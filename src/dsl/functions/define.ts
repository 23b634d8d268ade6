import { fail } from "../../../plan/errors.js";
import type { RankingName } from "../../../plan/functions/names.js";
import { TIME_UNITS } from "../../../plan/functions/names.js";
import { inputOf, isRecord, keyOf, nameSyntax, operandOf, parameterOf } from "../arguments.js";
import { COUNT_ROWS } from "../builders/calls.js";
import { type BuilderName, build, refuseExtra } from "../builders/index.js";
import { type DirectionName, toExpr, toSortKey } from "../expression.js";
import { isHandle } from "../handles.js";

// The annotations let a bundler drop the free functions that a program does not import.

/** Stands for any signature: the constant that it is assigned to declares the real one. */
type FreeFunction = (...args: unknown[]) => never;

/** `names.map(sum)` also passes an index and the array, which are no arguments of `sum`. */
const ownArguments = (args: unknown[]): unknown[] =>
  typeof args[1] === "number" && Array.isArray(args[2]) && args[2][args[1]] === args[0] ? [args[0]] : args;

/** The method as a function whose first argument is its receiver, or a column's name. */
/* @__NO_SIDE_EFFECTS__ */
export const free =
  (fn: BuilderName): FreeFunction =>
  (...args) => {
    const [input, ...rest] = ownArguments(args);
    return toExpr(build(fn, inputOf(input, `${fn}()`), rest));
  };

/** As `free`, for a function that takes no text, so that every string names a column. */
/* @__NO_SIDE_EFFECTS__ */
export const freeOfColumns =
  (fn: BuilderName): FreeFunction =>
  (...args) =>
    free(fn)(...args.map((arg) => (typeof arg === "string" ? toExpr(nameSyntax(arg)) : arg)));

/** For a function that takes text as values. PySpark reads `coalesce("a", "b")` as columns, so that form is refused. */
/* @__NO_SIDE_EFFECTS__ */
export const freeOfValues =
  (fn: BuilderName): FreeFunction =>
  (first, ...rest) => {
    if (typeof first === "string" && (fn === "coalesce" || !rest.some(isHandle))) {
      fail("INVALID_ARGUMENT", `A string in ${fn}() is a value. Write col(${JSON.stringify(first)}) for a column.`);
    }
    return toExpr(build(fn, operandOf(first, `${fn}()`), rest));
  };

/* @__NO_SIDE_EFFECTS__ */
export const ranking =
  (fn: RankingName): FreeFunction =>
  (...args) => {
    refuseExtra(fn, args, fn === "ntile" ? 1 : 0);
    return toExpr({ kind: "call", fn, args: [], parameter: parameterOf(args[0], `${fn}()`) });
  };

/* @__NO_SIDE_EFFECTS__ */
export const direction =
  (name: DirectionName): FreeFunction =>
  (...args) => {
    refuseExtra(name, ownArguments(args), 1);
    return toSortKey(keyOf(args[0], `${name}()`), name);
  };

/** PySpark's `date_trunc(unit, moment)`. */
/* @__NO_SIDE_EFFECTS__ */
export const unitFirst =
  (fn: BuilderName): FreeFunction =>
  (unit, moment, ...rest) =>
    free(fn)(moment, unit, ...rest);

/* @__NO_SIDE_EFFECTS__ */
export const counting =
  (): FreeFunction =>
  (...args) => {
    if (args.length > 0 && args[0] !== "*") return free("count")(...args);
    refuseExtra("count", args, 1);
    return toExpr(COUNT_ROWS);
  };

const isUnit = (value: unknown): boolean =>
  typeof value === "string" && TIME_UNITS.some((unit) => unit === value.toLowerCase());

/** Takes the method's order, `(end, start, unit)`, or PySpark's, which is the reverse. If both ends name a unit, the last is it. */
/* @__NO_SIDE_EFFECTS__ */
export const unitAtEitherEnd =
  (fn: BuilderName): FreeFunction =>
  (first, second, third, ...rest) => {
    const isReversed = isUnit(first) && third !== undefined && !isRecord(third) && !isUnit(third);
    const other = typeof second === "string" ? toExpr(nameSyntax(second)) : second;
    return isReversed ? free(fn)(third, other, first, ...rest) : free(fn)(first, other, third, ...rest);
  };

/** PySpark's `concat_ws(separator, ...columns)`. */
/* @__NO_SIDE_EFFECTS__ */
export const separatorFirst =
  (fn: BuilderName): FreeFunction =>
  (separator, first, ...rest) =>
    freeOfColumns(fn)(first, toExpr(operandOf(separator, `${fn}()`)), ...rest);
