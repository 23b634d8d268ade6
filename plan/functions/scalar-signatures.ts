import type { Expression, Scalar } from "../logical.js";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimal,
  INT,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
} from "../types.js";
import { castTo, decimalTypeOf, literal } from "./coercion.js";
import { resolveGetField } from "./get-field.js";
import { type ScalarName, TRUNCATION_UNITS } from "./names.js";
import { type OperandKind, Operands } from "./operands.js";

interface Resolved {
  readonly args: readonly Expression[];
  readonly type: DataType;
  /** Defaults to whether any argument is. */
  readonly nullable?: boolean;
}

interface Signature {
  readonly arity: readonly [least: number, most: number];
  /** It takes `object` operands, since it compares and computes nothing with them. */
  readonly takesObjects?: true;
  readonly resolve: (args: readonly Expression[], check: Operands) => Resolved;
}

/** Spark's rule past 38 digits: keep those before the point, and at least six after it. */
function boundedDecimal(precision: number, scale: number): DecimalType {
  if (precision <= MAX_PRECISION) return decimal(precision, scale);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - (precision - scale), Math.min(scale, 6)));
}

type DecimalRule = (a: DecimalType, b: DecimalType) => DecimalType;
const wholeDigits = ({ precision, scale }: DecimalType): number => precision - scale;

const sumType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale);
};
const productType: DecimalRule = (a, b) => boundedDecimal(a.precision + b.precision + 1, a.scale + b.scale);
const quotientType: DecimalRule = (a, b) => {
  const scale = Math.max(6, a.scale + b.precision + 1);
  return boundedDecimal(wholeDigits(a) + b.scale + scale, scale);
};
const remainderType: DecimalRule = (a, b) => {
  const scale = Math.max(a.scale, b.scale);
  return boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale);
};

function arithmetic(decimalRule: DecimalRule, { divides = false, alwaysNullable = false } = {}): Signature {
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

/** A function whose parameters each have a kind, and perhaps a type to which that is cast. */
function fixed(type: DataType, ...parameters: (readonly [OperandKind, DataType?])[]): Signature {
  const resolve: Signature["resolve"] = (operands, check) => ({
    type,
    args: operands.map((operand, index) => {
      const [kind, target] = parameters[index];
      const checked = check.expect(kind, operand);
      return target ? castTo(checked, target) : checked;
    }),
  });
  return { arity: [parameters.length, parameters.length], resolve };
}

const withResult = (base: Signature, result: Partial<Resolved>): Signature => ({
  arity: base.arity,
  resolve: (args, check) => ({ ...base.resolve(args, check), ...result }),
});

function ofNumber(typeOf: (input: DataType) => DataType): Signature {
  const resolve: Signature["resolve"] = ([operand], check) => {
    const input = check.expect("number", operand);
    return { args: [input], type: typeOf(input.type) };
  };
  return { arity: [1, 1], resolve };
}

const wholePart = ofNumber((type) => {
  if (type.kind === "double") return INT;
  return type.kind === "decimal" && type.scale > 0 ? boundedDecimal(wholeDigits(type) + 1, 0) : type;
});

const round: Signature = {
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

const dateTrunc: Signature = {
  arity: [2, 2],
  resolve: ([operand, unit], check) => {
    const input = check.expect("moment", operand);
    const name = unit.kind === "literal" ? String(unit.value).toLowerCase() : "";
    if (!TRUNCATION_UNITS.some((known) => known === name)) check.refuse(`needs one of ${TRUNCATION_UNITS.join(", ")}.`);
    return { args: [castTo(input, TIMESTAMP), literal(name, STRING)], type: TIMESTAMP };
  },
};

const comparison: Signature = { arity: [2, 2], resolve: (args, check) => ({ args: check.unify(args), type: BOOLEAN }) };
const nullTest: Signature = {
  arity: [1, 1],
  takesObjects: true,
  resolve: (args) => ({ args, type: BOOLEAN, nullable: false }),
};
const real = ["number", DOUBLE] as const;
const whole = ["whole", INT] as const;
const text = ["string"] as const;
const truth = ["boolean"] as const;
const day = ["moment", DATE] as const;
const instant = ["moment", TIMESTAMP] as const;

export const SCALAR_SIGNATURES: Record<ScalarName, Signature> = {
  add: arithmetic(sumType),
  sub: arithmetic(sumType),
  mul: arithmetic(productType),
  div: arithmetic(quotientType, { divides: true }),
  tryDiv: arithmetic(quotientType, { divides: true, alwaysNullable: true }),
  mod: arithmetic(remainderType),
  neg: ofNumber((type) => type),
  abs: ofNumber((type) => type),
  round,
  floor: wholePart,
  ceil: wholePart,
  sqrt: fixed(DOUBLE, real),
  pow: fixed(DOUBLE, real, real),
  log: withResult(fixed(DOUBLE, real), { nullable: true }),
  exp: fixed(DOUBLE, real),
  eq: comparison,
  ne: comparison,
  lt: comparison,
  le: comparison,
  gt: comparison,
  ge: comparison,
  eqNullSafe: withResult(comparison, { nullable: false }),
  isIn: { ...comparison, arity: [1, Infinity] },
  isNull: nullTest,
  isNotNull: nullTest,
  and: fixed(BOOLEAN, truth, truth),
  or: fixed(BOOLEAN, truth, truth),
  not: fixed(BOOLEAN, truth),
  getField: { arity: [2, 3], takesObjects: true, resolve: resolveGetField },
  coalesce: {
    arity: [1, Infinity],
    takesObjects: true,
    resolve: (operands, check) => {
      const args = check.unify(operands);
      return { args, type: args[0].type, nullable: args.every(({ nullable }) => nullable) };
    },
  },
  year: fixed(INT, day),
  month: fixed(INT, day),
  day: fixed(INT, day),
  dayOfWeek: fixed(INT, day),
  hour: fixed(INT, instant),
  minute: fixed(INT, instant),
  second: fixed(INT, instant),
  dateTrunc,
  dateAdd: fixed(DATE, day, whole),
  dateDiff: fixed(INT, day, day),
  addInterval: fixed(TIMESTAMP, instant, whole, ["whole", BIGINT]),
  lower: fixed(STRING, text),
  upper: fixed(STRING, text),
  trim: fixed(STRING, text),
  length: fixed(INT, text),
  substring: { ...fixed(STRING, text, whole, whole), arity: [2, 3] },
  contains: fixed(BOOLEAN, text, text),
  startsWith: fixed(BOOLEAN, text, text),
  endsWith: fixed(BOOLEAN, text, text),
  concat: { arity: [1, Infinity], resolve: (args) => ({ args: args.map((arg) => castTo(arg, STRING)), type: STRING }) },
};

/** Checks a scalar call and casts its operands. `place` is where the user wrote it. */
export function resolveScalar(fn: ScalarName, operands: readonly Expression[], place: string): Scalar {
  const { arity, takesObjects, resolve } = SCALAR_SIGNATURES[fn];
  const check = new Operands(`${fn}() in ${place}`);
  check.countBetween(...arity, operands.length);
  if (!takesObjects) for (const operand of operands) check.notObject(operand);
  const { args, type, nullable } = resolve(operands, check);
  return { kind: "scalar", fn, args, type, nullable: nullable ?? args.some((arg) => arg.nullable) };
}
