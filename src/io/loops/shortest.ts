// The shortest digits of a double from 1e-6 up to 1e15, by Giulietti's Schubfach method. Such a double needs at most 22
// decimals, and `fives` has the powers of five up to the 22nd, which are exact in 64 bits.
import {
  type Bytes,
  bit,
  type Floats,
  highProduct,
  type int,
  intToLong,
  type Longs,
  type long,
  longQuotient,
  longToInt,
  longToNumber,
  longZeros,
  shiftDown,
  shiftUp,
  toNumber,
  wrap,
  ZERO,
} from "../../engine/loops/portable.js";
import { MOST_DIGIT_BYTES, MOST_DOUBLE_BYTES } from "./codes.js";

/** The upper half of a product, with its lowest bit set if the lower half is not zero. @inline */
function productToOdd(a: long, b: long): long {
  return highProduct(a, b) | intToLong(bit(wrap(a * b) !== ZERO));
}

/** The double with these bits is a whole number of 53 bits times 2 to this. @inline */
function exponentOf(bits: long): int {
  return longToInt(shiftDown(shiftUp(bits, 1), 53)) - 1075;
}

/** The most decimals that the double with these bits can need. @inline */
export function decimalsOf(bits: long): int {
  return -((exponentOf(bits) * 1262611 - (shiftUp(bits, 12) === ZERO ? 524031 : 0)) >> 22);
}

/** The shortest digits that give the double back, with zeros up to `decimalsOf` it. */
export function shortestDigits(bits: long, fives: Longs): long {
  const isPowerOfTwo = shiftUp(bits, 12) === ZERO;
  const whole = shiftDown(shiftUp(bits, 12), 12) | shiftUp(intToLong(1), 52);
  const scale = decimalsOf(bits);
  const one = intToLong(1);
  const power = shiftUp(fives[scale], longZeros(fives[scale]));
  const shift = exponentOf(bits) + ((scale * 1741647) >> 19) + 1;
  const quarters = shiftUp(whole, 2);
  const value = productToOdd(power, shiftUp(quarters, shift));
  const lower = productToOdd(power, shiftUp(quarters - intToLong(2 - bit(isPowerOfTwo)), shift)) + (whole & one);
  const upper = productToOdd(power, shiftUp(quarters + intToLong(2), shift)) - (whole & one);
  const below = shiftDown(value, 2);
  const round = longQuotient(ZERO, below, intToLong(10)) * intToLong(10);
  const roundFits = lower <= shiftUp(round, 2);
  const nextRoundFits = shiftUp(round + intToLong(10), 2) <= upper;
  if (roundFits !== nextRoundFits) return roundFits ? round : round + intToLong(10);
  const belowFits = lower <= shiftUp(below, 2);
  const aboveFits = shiftUp(below + one, 2) <= upper;
  if (belowFits !== aboveFits) return belowFits ? below : below + one;
  const middle = shiftUp(below, 2) + intToLong(2);
  return value > middle || (value === middle && (below & one) === one) ? below + one : below;
}

/**
 * Reads a long fraction if it is the shortest text of a double, and returns whether it is. That is tested on the doubles
 * near a first guess, which also proves the rounding right. `bits` are the same memory as `values`.
 */
export function readShortest(
  bytes: Bytes,
  start: int,
  end: int,
  fives: Longs,
  values: Floats,
  bits: Longs,
  row: int,
): boolean {
  const first = start + bit(bytes[start] === 45);
  if (end - first <= MOST_DIGIT_BYTES || end - first > MOST_DOUBLE_BYTES || bytes[end - 1] === 48) return false;
  let digits = ZERO;
  let significant = 0;
  let decimals = 0;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - 48;
    if (digit >= 0 && digit <= 9 && significant < 17) {
      digits = digits * intToLong(10) + intToLong(digit);
      significant += bit(digits !== ZERO);
    } else if (bytes[at] === 46 && decimals === 0 && at > first && at + 1 < end) decimals = end - at - 1;
    else return false;
  }
  if (decimals === 0 || (bytes[first] === 48 && bytes[first + 1] !== 46)) return false;
  // From 1e-6 up to 1e15.
  if (significant - decimals < -5 || significant - decimals > 15) return false;
  values[row] = longToNumber(digits) / (longToNumber(fives[decimals]) * toNumber(1 << decimals));
  for (let tries = 0; tries < 3; tries++) {
    const zeros = decimalsOf(bits[row]) - decimals;
    if (zeros < 0) return false;
    const surplus = shortestDigits(bits[row], fives) - digits * shiftUp(fives[zeros], zeros);
    if (surplus === ZERO) {
      if (first > start) values[row] = -values[row];
      return true;
    }
    bits[row] += intToLong(surplus < ZERO ? 1 : -1);
  }
  return false;
}
