// The types of arithmetic, by Spark's rules.
import { BIGINT, type DataType, type DecimalType, DOUBLE, decimal, INT, MAX_PRECISION } from "../../types.js";
import { castTo, decimalTypeOf, literal } from "../coercion.js";
import type { Signature } from "./record.js";

/** Spark's rule past 38 digits: keep those before the point, and at least six after it. */
function boundedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, 6)));
}

type DecimalRule = (a: DecimalType, b: DecimalType) => DecimalType;
const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

export const sumType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale);
};
export const productType: DecimalRule = (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale);
export const quotientType: DecimalRule = (a, b) => {
  const scale = Math.max(6, a.scale + b.precision + 1);
  return boundedDecimal(wholeDigits(a) + b.scale + scale, scale);
};
export const remainderType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale);
};

/** Spark gives `pmod` the remainder's type, which cannot hold `pmod(-1, 100)`. */
export const moduloType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(wholeDigits(b) + scale, scale);
};

export const WHOLE_QUOTIENT: Signature = {
  arity: [2, 2],
  resolve: (operands, check) => {
    const args = operands.map((operand) => check.expect("number", operand));
    if (args.some(({ type }) => type.kind === "double"))
      check.refuse('takes no double. Cast it to "int" or a decimal, or write div() and then cast("int").');
    return { args, type: args.some(({ type }) => type.kind === "bigint") ? BIGINT : INT };
  },
};

export function arithmetic(decimalRule: DecimalRule, { divides = false, alwaysNullable = false } = {}): Signature {
  const resolve: Signature["resolve"] = (operands, check) => {
    const args = operands.map((operand) => check.expect("number", operand));
    const has = (kind: DataType["kind"]): boolean => args.some(({ type }) => type.kind === kind);
    const nullable = alwaysNullable || undefined;
    if (has("decimal") && !has("double")) {
      const [a, b] = args.map(decimalTypeOf);
      return { args: [castTo(args[0], a), castTo(args[1], b)], type: decimalRule(a, b), nullable };
    }
    const type = divides || has("double") ? DOUBLE : has("bigint") ? BIGINT : INT;
    return { args: args.map((arg) => castTo(arg, type)), type, nullable };
  };
  return { arity: [2, 2], resolve };
}

export function ofNumber(typeOf: (input: DataType) => DataType): Signature {
  const resolve: Signature["resolve"] = ([operand], check) => {
    const input = check.expect("number", operand);
    return { args: [input], type: typeOf(input.type) };
  };
  return { arity: [1, 1], resolve };
}

export const TO_WHOLE = ofNumber((type) => {
  if (type.kind === "double") return INT;
  return type.kind === "decimal" && type.scale > 0 ? boundedDecimal(wholeDigits(type) + 1, 0) : type;
});

export const TO_PLACES: Signature = {
  arity: [1, 2],
  resolve: ([operand, digits = literal(0, INT)], check) => {
    const input = check.expect("number", operand);
    const places = digits.kind === "literal" && digits.type.kind === "int" ? (digits.value as number) : Number.NaN;
    if (!(Math.abs(places) <= 308)) check.refuse("needs its digits as a plain whole number from -308 to 308.");
    if (input.type.kind !== "decimal") return { args: [input, digits], type: input.type };
    const scale = Math.max(0, Math.min(input.type.scale, places));
    const precision = Math.max(wholeDigits(input.type) + 1 + scale, 1 - places);
    return { args: [input, digits], type: decimal(Math.min(precision, MAX_PRECISION), scale) };
  },
};
