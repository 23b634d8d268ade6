import { fail } from "../errors.js";
import { type DataType, typeName } from "../types.js";
import { MAX_DAY, MAX_MICROS, MIN_DAY, MIN_MICROS } from "./calendar.js";
import { type Exact, toExact } from "./cell.js";

const BIG_POWERS = Array.from({ length: 120 }, (_, n) => 10n ** BigInt(n));
/** Parsed, because `10 ** n` is not exact on every runtime. */
const POWERS = Array.from({ length: 39 }, (_, n) => Number(`1e${n}`));
const MAX_INT64 = 2n ** 63n - 1n;

export const bigPowerOfTen = (n: number): bigint => BIG_POWERS[n] ?? 10n ** BigInt(n);
export const powerOfTen = (n: number): number => POWERS[n];

export function addExact(a: Exact, b: Exact): Exact {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return toExact(BigInt(a) + BigInt(b));
}

export function multiplyExact(a: Exact, b: Exact): Exact {
  // Adding zero turns −0 into 0.
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a * b)) return a * b + 0;
  return toExact(BigInt(a) * BigInt(b));
}

export const negateExact = (a: Exact): Exact => (typeof a === "number" ? 0 - a : -a);

export type Rounding = "halfUp" | "floor" | "ceil" | "truncate";

/** What to add to a truncated quotient that left a remainder. */
function roundingStep(rounding: Rounding, negative: boolean, atLeastHalf: boolean): number {
  const awayFromZero = rounding === "halfUp" ? atLeastHalf : rounding === (negative ? "floor" : "ceil");
  return awayFromZero ? (negative ? -1 : 1) : 0;
}

export function divideExact(dividend: Exact, divisor: Exact, rounding: Rounding): Exact {
  const negative = dividend < 0 !== divisor < 0;
  if (typeof dividend === "number" && typeof divisor === "number") {
    const rest = dividend % divisor;
    const step = rest === 0 ? 0 : roundingStep(rounding, negative, Math.abs(rest) * 2 >= Math.abs(divisor));
    return (dividend - rest) / divisor + step;
  }
  const a = BigInt(dividend);
  const b = BigInt(divisor);
  const rest = a % b;
  const step = rest === 0n ? 0 : roundingStep(rounding, negative, (rest < 0n ? -rest : rest) * 2n >= (b < 0n ? -b : b));
  return toExact(a / b + BigInt(step));
}

/** Multiplies by 10^shift; a negative shift drops digits. */
export function shiftDigits(value: Exact, shift: number, rounding: Rounding = "halfUp"): Exact {
  const factor = Math.abs(shift) <= 15 ? POWERS[Math.abs(shift)] : bigPowerOfTen(Math.abs(shift));
  return shift < 0 ? divideExact(value, factor, rounding) : multiplyExact(value, factor);
}

/** Reads text such as `-12.5` or `1e-7` as digits at `scale`; undefined if it is no such number. */
export function parseDecimal(text: string, scale: number, rounding: Rounding = "halfUp"): Exact | undefined {
  const parts = /^([+-]?)(\d{0,400})(?:\.(\d{0,400}))?(?:[eE]([+-]?\d{1,3}))?$/.exec(text);
  if (!parts) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = parts;
  if (whole === "" && fraction === "") return undefined;
  return shiftDigits(toExact(BigInt(sign + whole + fraction)), scale - fraction.length + Number(exponent), rounding);
}

export function formatDecimal(digits: Exact, scale: number): string {
  if (scale === 0) return String(digits);
  const text = String(digits < 0 ? -digits : digits).padStart(scale + 1, "0");
  return `${digits < 0 ? "-" : ""}${text.slice(0, -scale)}.${text.slice(-scale)}`;
}

/** The nearest double. One division is correctly rounded while both of its sides are exact. */
export function decimalToNumber(digits: Exact, scale: number): number {
  return typeof digits === "number" && scale <= 22 ? digits / POWERS[scale] : Number(`${digits}e-${scale}`);
}

/** A whole `number` smaller in size than this is exact, and fits a decimal type's digits. */
export const bareLimitOf = (type: DataType): number =>
  Math.min(2 ** 53, type.kind === "decimal" ? POWERS[type.precision] : Infinity);

/** The least and the greatest value of an exact type. */
export function limitsOf(type: DataType): [Exact, Exact] {
  switch (type.kind) {
    case "decimal":
      return [1n - BIG_POWERS[type.precision], BIG_POWERS[type.precision] - 1n];
    case "bigint":
      return [-MAX_INT64 - 1n, MAX_INT64];
    case "date":
      return [MIN_DAY, MAX_DAY];
    case "timestamp":
      return [MIN_MICROS, MAX_MICROS];
    default:
      return [-Number.MAX_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
  }
}

export function fitsType(value: Exact, type: DataType): boolean {
  switch (type.kind) {
    case "decimal": {
      const limit = typeof value === "number" ? POWERS[type.precision] : BIG_POWERS[type.precision];
      return value < limit && value > -limit;
    }
    case "bigint":
      return typeof value === "number" || (value <= MAX_INT64 && value >= -MAX_INT64 - 1n);
    case "date":
      return value >= MIN_DAY && value <= MAX_DAY;
    case "timestamp":
      return typeof value === "number" || (value >= MIN_MICROS && value <= MAX_MICROS);
    default:
      return typeof value === "number";
  }
}

const OVERFLOW_ADVICE: Partial<Record<DataType["kind"], string>> = {
  int: 'An int is exact up to ±(2^53−1): cast the input to "bigint" or "double".',
  bigint: 'A bigint has 64 bits: cast the input to "decimal(38,0)" or "double".',
  decimal: 'Use a decimal with more digits before the point, or "double".',
};

export function failOverflow(operation: string, type: DataType): never {
  const advice = OVERFLOW_ADVICE[type.kind] ?? "Years run from 1 to 9999.";
  return fail("OVERFLOW", `The result of ${operation} does not fit ${typeName(type)}. ${advice}`);
}

export const checkFits = (value: Exact, type: DataType, operation: string): Exact =>
  fitsType(value, type) ? value : failOverflow(operation, type);
