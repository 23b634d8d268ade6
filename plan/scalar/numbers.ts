import { fail } from "../errors.js";
import { formatExpression } from "../format.js";
import type { Scalar } from "../logical.js";
import { scaleOf } from "../types.js";
import { type Exact, toExact } from "../values/cell.js";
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
} from "../values/exact.js";
import type { Definition } from "./cell-function.js";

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

/** Half away from zero on the printed digits, so 1.005 gives 1.01. Only a near tie needs to print them. */
function roundDouble(value: number, places: number): number {
  if (!Number.isFinite(value)) return value;
  const scaled = places >= 0 && places <= 15 ? value * powerOfTen(places) : Infinity;
  const nearest = Math.round(scaled);
  if (Math.abs(scaled) < 1e11 && Math.abs(scaled - nearest) < 0.499) return nearest / powerOfTen(places) + 0;
  return Number(`${parseDecimal(String(value), places)}e${-places}`);
}

const wholePart =
  (direction: "floor" | "ceil"): Definition =>
  (node) => {
    const [scale] = scalesOf(node);
    if (node.args[0].type.kind !== "double") return (digits: Exact) => shiftDigits(digits, -scale, direction);
    return (value: number) => {
      const whole = Math[direction](value) + 0;
      return Number.isSafeInteger(whole) ? whole : failOverflow(`${formatExpression(node)} at ${value}`, node.type);
    };
  };

const byType =
  (onDoubles: (a: number, b: number) => number, onExact: Definition): Definition =>
  (node) =>
    node.type.kind === "double" ? onDoubles : onExact(node);

const refusingZero =
  (define: Definition): Definition =>
  (node) => {
    const apply = define(node);
    return (a: Exact, b: Exact) => (b === 0 ? failDivision(node) : apply(a, b));
  };

const ofExact =
  (apply: (a: Exact, b: Exact) => Exact, scaleOfResult: (scales: number[]) => number): Definition =>
  (node) => {
    const toResult = fitter(node, scaleOfResult(scalesOf(node)));
    return (a: Exact, b: Exact) => toResult(apply(a, b));
  };

export const NUMBER_FUNCTIONS = {
  add: byType(
    (a, b) => a + b,
    (node) => aligned(node, addExact),
  ),
  sub: byType(
    (a, b) => a - b,
    (node) => aligned(node, (a, b) => addExact(a, negateExact(b))),
  ),
  mul: byType(
    (a, b) => a * b,
    ofExact(multiplyExact, ([left, right]) => left + right),
  ),
  div: refusingZero(quotient),
  tryDiv: tryDivide,
  mod: refusingZero(
    byType(
      (a, b) => a % b,
      (node) => aligned(node, remainder),
    ),
  ),
  neg: byType(
    (a) => -a,
    ofExact(negateExact, ([scale]) => scale),
  ),
  abs: byType(
    Math.abs,
    ofExact(
      (a) => (a < 0 ? negateExact(a) : a),
      ([scale]) => scale,
    ),
  ),
  round: byType(roundDouble, (node) => {
    const [scale] = scalesOf(node);
    const toResult = fitter(node, scale);
    return (digits: Exact, places: number) => {
      const dropped = Math.max(scale - places, 0);
      return toResult(shiftDigits(shiftDigits(digits, -dropped), dropped));
    };
  }),
  floor: wholePart("floor"),
  ceil: wholePart("ceil"),
  sqrt: () => Math.sqrt,
  pow: () => Math.pow,
  log: () => (value: number) => (value <= 0 ? null : Math.log(value)),
  exp: () => Math.exp,
} satisfies Record<string, Definition>;
