import { cast, fractionOf } from "./casts.js";
import type { Fraction } from "./fractions.js";
import type { Scalar, Type, Value } from "./query.js";
import { elementOf, isList } from "./types.js";
import { Failure } from "./values.js";

export interface Operand {
  readonly value: Value;
  readonly type: Type;
  readonly isLiteral: boolean;
}

export type Definition = (args: readonly Operand[], result: Type, option: Scalar["option"], timeZone: string) => Value;

export const real = ({ value, type }: Operand): number => cast(value, type, "double") as number;
export const fraction = ({ value, type }: Operand): Fraction => fractionOf(value, type);
export const instant = ({ value, type }: Operand): bigint => cast(value, type, "timestamp") as bigint;
export const text = ({ value }: Operand): string => value as string;

export const elementsOf = ({ value }: Operand): Value[] => value as Value[];

/** A list's elements, or a single value, as text. */
export function textsIn({ value, type }: Operand): Value[] {
  if (value === null) return [];
  return isList(type)
    ? (value as Value[]).map((element) => cast(element, elementOf(type), "string"))
    : [cast(value, type, "string")];
}

export function elementAt(items: readonly Value[], place: Operand): Value | undefined {
  if (real(place) === 0) throw new Failure("INVALID_ARGUMENT");
  return items[real(place) > 0 ? real(place) - 1 : items.length + real(place)];
}
