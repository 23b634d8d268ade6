import { fail } from "../../errors.js";
import { formatExpression } from "../../format.js";
import type { Scalar } from "../../logical.js";
import { MAX_PRECISION, scaleOf } from "../../types.js";
import { type Exact, toExact } from "../../values/cell.js";
import {
  addExact,
  checkFits,
  divideExact,
  failOverflow,
  multiplyExact,
  negateExact,
  parseDecimal,
  powerOfTen,
  shiftDigits,
} from "../../values/exact.js";
import {
  arithmetic,
  moduloType,
  ofNumber,
  productType,
  quotientType,
  remainderType,
  sumType,
  TO_PLACES,
  TO_WHOLE,
  WHOLE_QUOTIENT,
} from "./number-signatures.js";
import { always, COMPUTED, type Meaning, type ScalarRecord, TOTAL } from "./record.js";

const scalesOf = ({ args, type }: Scalar): number[] => [...args.map((arg) => scaleOf(arg.type)), scaleOf(type)];

/** Brings digits at `scale` to the result's type. */
function fitter(node: Scalar, scale: number): (digits: Exact) => Exact {
  const shift = scaleOf(node.type) - scale;
  const operation = formatExpression(node);
  return (digits) => checkFits(shift === 0 ? digits : shiftDigits(digits, shift), node.type, operation);
}

function aligned(node: Scalar, combine: (a: Exact, b: Exact) => Exact): (a: Exact, b: Exact) => Exact {
  const [left, right] = scalesOf(node);
  const scale = Math.max(left, right);
  const toResult = fitter(node, scale);
  return (a, b) => toResult(combine(shiftDigits(a, scale - left), shiftDigits(b, scale - right)));
}

function failDivision(node: Scalar): never {
  const advice = node.fn === "div" ? "Use tryDiv() to get null there" : "Guard it with when()";
  return fail(
    "DIVISION_BY_ZERO",
    `Division by zero in ${formatExpression(node)}. ${advice}, or filter out those rows.`,
  );
}

function quotient(node: Scalar): (a: Exact, b: Exact) => Exact {
  if (node.type.kind === "double") return (a, b) => (a as number) / (b as number);
  const [left, right, scale] = scalesOf(node);
  const shift = scale - left + right;
  const toResult = fitter(node, scale);
  return (a, b) =>
    toResult(divideExact(shiftDigits(a, Math.max(shift, 0)), shiftDigits(b, Math.max(-shift, 0)), "halfUp"));
}

function tryDivide(node: Scalar): (a: Exact, b: Exact) => Exact | null {
  const divide = quotient(node);
  return (a, b) => {
    // Spark's try_divide gives null for an overflow too, which is the only error that dividing can still raise.
    try {
      return b === 0 ? null : divide(a, b);
    } catch {
      return null;
    }
  };
}

const remainder = (a: Exact, b: Exact): Exact =>
  typeof a === "number" && typeof b === "number" ? (a % b) + 0 : toExact(BigInt(a) % BigInt(b));

/** As in Spark, a negative remainder gets the divisor added, which changes nothing if that is negative too. */
function modulo(a: Exact, b: Exact): Exact {
  const rest = remainder(a, b);
  return rest < 0 && b > 0 ? addExact(rest, b) : rest;
}

const wholeQuotient: Meaning = (node) => {
  const [left, right] = scalesOf(node);
  const toResult = fitter(node, 0);
  return (a: Exact, b: Exact) => toResult(divideExact(shiftDigits(a, right), shiftDigits(b, left), "truncate"));
};

/** Half away from zero on the printed digits, so 1.005 gives 1.01. Only a near tie needs to print them. */
function roundDouble(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const scaled = places >= 0 && places <= 15 ? value * powerOfTen(places) : Infinity;
  const nearest = Math.round(scaled);
  if (Math.abs(scaled) < 1e11 && Math.abs(scaled - nearest) < 0.499) return nearest / powerOfTen(places) + 0;
  return Number(`${parseDecimal(String(value), places)}e${-places}`);
}

const wholePart =
  (direction: "floor" | "ceil"): Meaning =>
  (node) => {
    const [scale] = scalesOf(node);
    if (node.args[0].type.kind !== "double") return (digits: Exact) => shiftDigits(digits, -scale, direction);
    return (value: number) => {
      const whole = Math[direction](value) + 0;
      return Number.isSafeInteger(whole) ? whole : failOverflow(`${formatExpression(node)} at ${value}`, node.type);
    };
  };

const byType =
  (onDoubles: (a: number, b: number) => number, onExact: Meaning): Meaning =>
  (node) =>
    node.type.kind === "double" ? onDoubles : onExact(node);

const refusingZero =
  (define: Meaning): Meaning =>
  (node) => {
    const apply = define(node);
    return (a: Exact, b: Exact) => (b === 0 ? failDivision(node) : apply(a, b));
  };

const ofExact =
  (apply: (a: Exact, b: Exact) => Exact, scaleOfResult: (scales: number[]) => number): Meaning =>
  (node) => {
    const toResult = fitter(node, scaleOfResult(scalesOf(node)));
    return (a: Exact, b: Exact) => toResult(apply(a, b));
  };

const roundExact: Meaning = (node) => {
  const [scale] = scalesOf(node);
  const toResult = fitter(node, scale);
  return (digits: Exact, places: number) => {
    const dropped = Math.max(scale - places, 0);
    return toResult(shiftDigits(shiftDigits(digits, -dropped), dropped));
  };
};

const canOverflow = ({ type }: Scalar): boolean =>
  type.kind === "decimal" ? type.precision === MAX_PRECISION : type.kind !== "double";
const divisorCanBeZero = ({ args: [, divisor] }: Scalar): boolean => divisor.kind !== "literal" || divisor.value === 0;

const CAN_OVERFLOW = { ...COMPUTED, canFail: canOverflow };
/** The least bigint has no opposite. */
const SIGN_CHANGE = { ...COMPUTED, ...ofNumber((type) => type), canFail: ({ type }: Scalar) => type.kind === "bigint" };
const WHOLE_PART = { ...COMPUTED, ...TO_WHOLE, canFail: ({ args }: Scalar) => args[0].type.kind === "double" };

export const NUMBERS = {
  add: {
    ...CAN_OVERFLOW,
    ...arithmetic(sumType),
    meaning: byType(
      (a, b) => a + b,
      (node) => aligned(node, addExact),
    ),
  },
  sub: {
    ...CAN_OVERFLOW,
    ...arithmetic(sumType),
    meaning: byType(
      (a, b) => a - b,
      (node) => aligned(node, (a, b) => addExact(a, negateExact(b))),
    ),
  },
  mul: {
    ...CAN_OVERFLOW,
    ...arithmetic(productType),
    meaning: byType(
      (a, b) => a * b,
      ofExact(multiplyExact, ([left, right]) => left + right),
    ),
  },
  div: {
    ...COMPUTED,
    ...arithmetic(quotientType, { divides: true }),
    canFail: (node) => divisorCanBeZero(node) || canOverflow(node),
    meaning: refusingZero(quotient),
  },
  tryDiv: { ...TOTAL, ...arithmetic(quotientType, { divides: true, alwaysNullable: true }), meaning: tryDivide },
  mod: {
    ...COMPUTED,
    ...arithmetic(remainderType),
    canFail: divisorCanBeZero,
    meaning: refusingZero(
      byType(
        (a, b) => a % b,
        (node) => aligned(node, remainder),
      ),
    ),
  },
  neg: {
    ...SIGN_CHANGE,
    meaning: byType(
      (a) => -a,
      ofExact(negateExact, ([scale]) => scale),
    ),
  },
  abs: {
    ...SIGN_CHANGE,
    meaning: byType(
      Math.abs,
      ofExact(
        (a) => (a < 0 ? negateExact(a) : a),
        ([scale]) => scale,
      ),
    ),
  },
  round: { ...CAN_OVERFLOW, ...TO_PLACES, meaning: byType(roundDouble, roundExact) },
  floor: { ...WHOLE_PART, meaning: wholePart("floor") },
  ceil: { ...WHOLE_PART, meaning: wholePart("ceil") },
  pmod: {
    ...COMPUTED,
    ...arithmetic(moduloType),
    canFail: (node) => divisorCanBeZero(node) || (node.type.kind === "decimal" && canOverflow(node)),
    meaning: refusingZero(
      byType(
        (a, b) => (a % b < 0 ? ((a % b) + b) % b : a % b),
        (node) => aligned(node, modulo),
      ),
    ),
  },
  intDiv: { ...COMPUTED, ...WHOLE_QUOTIENT, canFail: always, meaning: refusingZero(wholeQuotient) },
} satisfies Record<string, ScalarRecord>;
