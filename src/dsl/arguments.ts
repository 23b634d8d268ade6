// JavaScript callers can pass anything. These turn an argument into what the plan needs, or say what is wrong with it.
import { checkOptionName } from "../../plan/suggest.js";
import { literalOf, type Offset, type OrderSyntax, type Syntax } from "../../plan/syntax.js";
import { isHandle, peek, refuseArgument } from "./handles.js";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]" && !isHandle(value);
}

export function optionsOf(options: unknown, known: readonly string[], place: string): Record<string, unknown> {
  if (options === undefined) return {};
  if (!isRecord(options)) refuseArgument(place, `its options as an object such as { ${known[0]}: … }`, options);
  for (const key of Object.keys(options)) checkOptionName(key, known, place);
  return options;
}

export function flagOf(value: unknown, option: string, place: string): boolean {
  if (value !== undefined && typeof value !== "boolean") refuseArgument(place, `true or false as ${option}`, value);
  return value === true;
}

export function functionOf(value: unknown, place: string, wanted = "a function"): (...values: unknown[]) => unknown {
  return typeof value === "function" ? (value as () => unknown) : refuseArgument(place, wanted, value);
}

export const textOf = (value: unknown, place: string, wanted = "a column name"): string =>
  typeof value === "string" ? value : refuseArgument(place, wanted, value);

function adviceFor(value: unknown): string {
  if (typeof value === "function")
    return ' Call a function, as in rank(), and write (row) => row.x > 1 as col("x").gt(1).';
  if (typeof value === "string") return " Use col() for a column, lit() for a constant, or expr() for SQL text.";
  if (typeof value === "boolean") return ' Compare with a method such as col("x").eq(1), or use lit() for a constant.';
  return typeof value === "number" ? " Use lit() for a constant." : "";
}

export const expressionOf = (value: unknown, place: string, wanted = "an expression"): Syntax =>
  peek(value, "expression") ?? refuseArgument(place, wanted, value, adviceFor(value));

/** An expression, or a plain value as a literal. */
export function operandOf(value: unknown, place: string): Syntax {
  const isPlain = value !== undefined && typeof value !== "function" && !isHandle(value);
  return isPlain ? literalOf(value) : expressionOf(value, place, "an expression or a value");
}

export const nameSyntax = (name: string): Syntax => Object.freeze({ kind: "name", name });

/** As `operandOf`, but a string names a column. */
export const inputOf = (value: unknown, place: string): Syntax =>
  typeof value === "string" ? nameSyntax(value) : operandOf(value, place);

export const keyOf = (value: unknown, place: string): Syntax =>
  typeof value === "string" ? nameSyntax(value) : expressionOf(value, place, "a column name or an expression");

/** As in PySpark, a list of keys may also come as one array. */
export const keysOf = (values: readonly unknown[], place: string): Syntax[] =>
  values.flat().map((value) => keyOf(value, place));

export function sortKeysOf(values: readonly unknown[], place: string): OrderSyntax[] {
  return values.flat().map((value) => {
    if (isRecord(value)) refuseArgument(place, "keys", value, ' For a direction, write col("x").desc().');
    return peek(value, "sortKey") ?? { key: keyOf(value, place), descending: false, nullsFirst: true };
  });
}

export function namedOf(columns: unknown, place: string): [name: string, expression: Syntax][] {
  if (!isRecord(columns)) refuseArgument(place, 'an object such as { total: sum("x") }', columns);
  return Object.entries(columns).map(([name, value]) => [
    name,
    expressionOf(value, place, `an expression for ${JSON.stringify(name)}`),
  ]);
}

/** The analyzer checks its range, and gives the default. */
export function parameterOf(value: unknown, place: string): number | undefined {
  if (value === undefined || typeof value === "number") return value;
  return refuseArgument(place, "a plain number", value, isRecord(value) ? " Options come after it." : "");
}

/** Copies an interval. The analyzer checks the value. */
export function offsetOf(value: unknown, place: string): Offset {
  if (isHandle(value)) refuseArgument(place, "a plain number", value);
  return (isRecord(value) ? { ...value } : value) as Offset;
}
