// Arithmetic on doubles, which also hold exact numbers up to 2^53. `needed` marks the rows whose result matters.
import { headStart } from "./head-start.js";
import {
  type Bytes,
  bit,
  type Floats,
  floorOf,
  type int,
  isNan,
  magnitude,
  signedLike,
  squareRoot,
  toNumber,
} from "./portable.js";
import { DOWNWARD, HALF_UP, REMAINDER, UPWARD } from "./sizes.js";

export function add(a: Floats, b: Floats, count: int, out: Floats): void {
  for (let i = headStart.add(a, b, count, out); i < count; i++) out[i] = a[i] + b[i];
}

export function subtract(a: Floats, b: Floats, count: int, out: Floats): void {
  for (let i = headStart.subtract(a, b, count, out); i < count; i++) out[i] = a[i] - b[i];
}

export function multiply(a: Floats, b: Floats, count: int, out: Floats): void {
  for (let i = headStart.multiply(a, b, count, out); i < count; i++) out[i] = a[i] * b[i];
}

export function remainder(a: Floats, b: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i] % b[i];
}

export function negate(values: Floats, count: int, out: Floats): void {
  for (let i = headStart.negate(values, count, out); i < count; i++) out[i] = -values[i];
}

export function absolute(values: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = magnitude(values[i]);
}

export function squareRoots(values: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = squareRoot(values[i]);
}

/** Rounds `DOWNWARD`, `UPWARD` or `TOWARD_ZERO` to whole numbers. */
export function wholeParts(values: Floats, rounding: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (rounding === DOWNWARD) out[i] = floorOf(value);
    else out[i] = rounding === UPWARD ? -floorOf(-value) : signedLike(floorOf(magnitude(value)), value);
  }
}

/** `outcomes` has bit 0 set if less gives true, bit 1 for equal and bit 2 for greater. NaN equals itself and is above all. */
export function compare(a: Floats, b: Floats, outcomes: int, count: int, out: Bytes): void {
  for (let i = headStart.compare(a, b, outcomes, count, out); i < count; i++) {
    const x = a[i];
    const y = b[i];
    let order = bit(x > y) - bit(x < y);
    if (isNan(x) || isNan(y)) order = bit(isNan(x)) - bit(isNan(y));
    out[i] = (outcomes >> (1 + order)) & 1;
  }
}

export function hasZero(values: Floats, needed: Bytes | null, count: int): boolean {
  for (let i = headStart.hasZero(values, count); i < count; i++)
    if (values[i] === 0 && (needed === null || needed[i] !== 0)) return true;
  return false;
}

export function isWithin(values: Floats, low: number, high: number, needed: Bytes | null, count: int): boolean {
  for (let i = headStart.isWithin(values, low, high, count); i < count; i++)
    if (!(values[i] >= low && values[i] <= high) && (needed === null || needed[i] !== 0)) return false;
  return true;
}

/** Turns −0 into 0, which is the only zero that exact types have. */
export function dropZeroSigns(values: Floats, count: int): void {
  for (let i = headStart.dropZeroSigns(values, count); i < count; i++) values[i] += 0.0;
}

/** Divides safe integers exactly: below 2^53, a quotient is never rounded up to the next whole number. */
export function divideWhole(a: Floats, b: Floats, rounding: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    const divisor = magnitude(b[i]);
    let quotient = floorOf(magnitude(a[i]) / divisor);
    const rest = magnitude(a[i]) - quotient * divisor;
    const sign = a[i] * b[i];
    if (rounding === HALF_UP) quotient += toNumber(bit(2 * rest >= divisor));
    else if (rounding === DOWNWARD) quotient += toNumber(bit(rest > 0) & bit(sign < 0));
    else if (rounding === UPWARD) quotient += toNumber(bit(rest > 0) & bit(sign > 0));
    out[i] = (rounding === REMAINDER ? signedLike(rest, a[i]) : signedLike(quotient, sign)) + 0.0;
  }
}

/**
 * Each value's printed digits times `power`, a power of ten, rounded half away from zero: 1.005 × 100 gives 101.
 * The digits reach a tie exactly when the value reaches the double nearest to that tie, if the tie has at most 15 digits.
 * Returns false if a needed value is too large for that.
 */
export function roundDigits(values: Floats, power: number, needed: Bytes | null, count: int, out: Floats): boolean {
  for (let i = 0; i < count; i++) {
    const size = magnitude(values[i]);
    const whole = floorOf(size * power);
    if (!(whole < 1e14) && (needed === null || needed[i] !== 0)) return false;
    out[i] = signedLike(whole + toNumber(bit(size >= (whole + 0.5) / power)), values[i]) + 0.0;
  }
  return true;
}

export function holdsNan(values: Floats, count: int): boolean {
  for (let i = headStart.holdsNan(values, count); i < count; i++) if (isNan(values[i])) return true;
  return false;
}

/** −1, 1, or the value itself if it is zero or NaN. */
export function signs(values: Floats, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = magnitude(values[i]) > 0 ? signedLike(1, values[i]) : values[i];
}
