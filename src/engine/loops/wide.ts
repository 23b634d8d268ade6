// Arithmetic on signed 128-bit numbers. Number i is two longs: its low half at 2i, and its high half at 2i + 1.
// `needed` marks the rows whose result matters. A loop returns false when it cannot give one of those.
import {
  type Bytes,
  bit,
  type Floats,
  highProduct,
  type int,
  intToLong,
  isBelow,
  type Longs,
  type long,
  longQuotient,
  longToNumber,
  longZeros,
  most,
  numberToLong,
  shiftDown,
  shiftUp,
  signOf,
  wrap,
  ZERO,
} from "./portable.js";
import { DOWNWARD, HALF_UP, REMAINDER, UPWARD } from "./sizes.js";

/** @inline */
export function carryOf(condition: boolean): long {
  return intToLong(bit(condition));
}

// These two give the halves of a number, negated if `sign` is −1 and unchanged if it is 0.

/** @inline */
function signedLow(low: long, sign: long): long {
  return wrap((low ^ sign) - sign);
}

/** @inline */
function signedHigh(high: long, low: long, sign: long): long {
  return wrap((high ^ sign) + (carryOf(low === ZERO) & sign));
}

export function fillWide(low: long, high: long, count: int, out: Longs): void {
  for (let i = 0; i < count; i++) {
    out[2 * i] = low;
    out[2 * i + 1] = high;
  }
}

export function doublesToWide(values: Floats, count: int, out: Longs): void {
  for (let i = 0; i < count; i++) {
    const value = numberToLong(values[i]);
    out[2 * i] = value;
    out[2 * i + 1] = signOf(value);
  }
}

export function longsToWide(values: Longs, count: int, out: Longs): void {
  for (let i = 0; i < count; i++) {
    out[2 * i] = values[i];
    out[2 * i + 1] = signOf(values[i]);
  }
}

export function wideToLongs(values: Longs, count: int, out: Longs): void {
  for (let i = 0; i < count; i++) out[i] = values[2 * i];
}

export function longsToDoubles(values: Longs, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = longToNumber(values[i]);
}

/** 2 to a power from 0 to 186. @inline */
function powerOfTwo(exponent: int): number {
  let power: number = 1;
  let left = exponent;
  for (; left > 62; left -= 62) power *= longToNumber(shiftUp(intToLong(1), 62));
  return power * longToNumber(shiftUp(intToLong(1), left));
}

/** The double nearest to an unsigned number. Its top 63 bits are converted, the last of them set if any lower bit is. */
function nearestDouble(high: long, low: long): number {
  const dropped = 65 - longZeros(high);
  if (high === ZERO && low >= ZERO) return longToNumber(low);
  const top = dropped >= 64 ? shiftDown(high, dropped - 64) : shiftUp(high, 64 - dropped) | shiftDown(low, dropped);
  const lost = dropped >= 64 ? low | (high & intToLong(dropped - 64)) : shiftUp(low, 64 - dropped);
  return longToNumber(top | carryOf(lost !== ZERO)) * powerOfTwo(dropped);
}

/** Writes the nearest doubles. */
export function wideToDoubles(values: Longs, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    const low = values[2 * i];
    const high = values[2 * i + 1];
    const sign = signOf(high);
    if (high === signOf(low)) out[i] = longToNumber(low);
    else out[i] = nearestDouble(signedHigh(high, low, sign), signedLow(low, sign)) * (sign === ZERO ? 1.0 : -1.0);
  }
}

/**
 * Writes the double nearest to each value ÷ `divisor`, which is positive. The value is first shifted up to fill 127 bits,
 * so that the quotient has more bits than a double. A remainder sets the last of them.
 */
export function quotientsToDoubles(values: Longs, divisor: long, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) {
    const sign = signOf(values[2 * i + 1]);
    let high = signedHigh(values[2 * i + 1], values[2 * i], sign);
    let low = signedLow(values[2 * i], sign);
    const shift = (high === ZERO ? 64 + longZeros(low) : longZeros(high)) - 1;
    if (shift >= 64) {
      high = shiftUp(low, shift - 64);
      low = ZERO;
    } else if (shift > 0) {
      high = shiftUp(high, shift) | shiftDown(low, 64 - shift);
      low = shiftUp(low, shift);
    }
    const upper = longQuotient(ZERO, high, divisor);
    const lower = longQuotient(wrap(high - upper * divisor), low, divisor);
    const size = nearestDouble(upper, lower | carryOf(wrap(lower * divisor) !== low));
    out[i] = (sign === ZERO ? size : -size) / powerOfTwo(most(shift, 0));
  }
}

/** −1, 0 or 1 as number i of `a` is less than, equal to or greater than number j of `b`. @inline */
function orderOfWide(a: Longs, i: int, b: Longs, j: int): int {
  const highOrder = bit(a[2 * i + 1] > b[2 * j + 1]) - bit(a[2 * i + 1] < b[2 * j + 1]);
  return highOrder !== 0 ? highOrder : bit(isBelow(b[2 * j], a[2 * i])) - bit(isBelow(a[2 * i], b[2 * j]));
}

/** `outcomes` has bit 0 set if less gives true, bit 1 for equal and bit 2 for greater. */
export function compareWide(a: Longs, b: Longs, outcomes: int, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[i] = (outcomes >> (1 + orderOfWide(a, i, b, i))) & 1;
}

/** `limits` has two numbers: the least and the greatest that are allowed. */
export function isWideWithin(values: Longs, limits: Longs, needed: Bytes | null, count: int): boolean {
  for (let i = 0; i < count; i++) {
    const outside = orderOfWide(values, i, limits, 0) < 0 || orderOfWide(values, i, limits, 1) > 0;
    if (outside && (needed === null || needed[i] !== 0)) return false;
  }
  return true;
}

/** Adds `b`, or subtracts it if `sign` is −1. */
export function addWide(a: Longs, b: Longs, sign: long, needed: Bytes | null, count: int, out: Longs): boolean {
  for (let i = 0; i < count; i++) {
    const first = a[2 * i + 1];
    const second = signedHigh(b[2 * i + 1], b[2 * i], sign);
    const low = wrap(a[2 * i] + signedLow(b[2 * i], sign));
    const high = wrap(first + second + carryOf(isBelow(low, a[2 * i])));
    // A sum overflows when its sign differs from that of both terms.
    if (((first ^ high) & (second ^ high)) < ZERO && (needed === null || needed[i] !== 0)) return false;
    out[2 * i] = low;
    out[2 * i + 1] = high;
  }
  return true;
}

export function absoluteWide(values: Longs, count: int, out: Longs): void {
  for (let i = 0; i < count; i++) {
    const sign = signOf(values[2 * i + 1]);
    out[2 * i + 1] = signedHigh(values[2 * i + 1], values[2 * i], sign);
    out[2 * i] = signedLow(values[2 * i], sign);
  }
}

export function multiplyWide(a: Longs, b: Longs, needed: Bytes | null, count: int, out: Longs): boolean {
  for (let i = 0; i < count; i++) {
    const aSign = signOf(a[2 * i + 1]);
    const bSign = signOf(b[2 * i + 1]);
    const aLow = signedLow(a[2 * i], aSign);
    const bLow = signedLow(b[2 * i], bSign);
    const aHigh = signedHigh(a[2 * i + 1], a[2 * i], aSign);
    const bHigh = signedHigh(b[2 * i + 1], b[2 * i], bSign);
    const low = wrap(aLow * bLow);
    const high = wrap(highProduct(aLow, bLow) + aHigh * bLow + aLow * bHigh);
    const aZeros = aHigh === ZERO ? 64 + longZeros(aLow) : longZeros(aHigh);
    const bZeros = bHigh === ZERO ? 64 + longZeros(bLow) : longZeros(bHigh);
    // With 129 leading zeros between them, the factors have at most 127 bits, and so has their product.
    if (aZeros + bZeros < 129 && (needed === null || needed[i] !== 0)) return false;
    out[2 * i] = signedLow(low, aSign ^ bSign);
    out[2 * i + 1] = signedHigh(high, low, aSign ^ bSign);
  }
  return true;
}

/** Each divisor must be below 2^63 in size, and not zero. */
export function divideWide(a: Longs, b: Longs, rounding: int, needed: Bytes | null, count: int, out: Longs): boolean {
  for (let i = 0; i < count; i++) {
    if (needed !== null && needed[i] === 0) continue;
    const aSign = signOf(a[2 * i + 1]);
    const bSign = signOf(b[2 * i + 1]);
    const divisor = signedLow(b[2 * i], bSign);
    if (divisor <= ZERO || signedHigh(b[2 * i + 1], b[2 * i], bSign) !== ZERO) return false;
    const aLow = signedLow(a[2 * i], aSign);
    const aHigh = signedHigh(a[2 * i + 1], a[2 * i], aSign);
    let high = isBelow(aHigh, divisor) ? ZERO : longQuotient(ZERO, aHigh, divisor);
    let low = longQuotient(wrap(aHigh - high * divisor), aLow, divisor);
    const rest = wrap(aLow - low * divisor);
    let sign = aSign ^ bSign;
    let roundsUp = ZERO;
    if (rounding === HALF_UP) roundsUp = carryOf(rest >= divisor - rest);
    else if (rounding === DOWNWARD) roundsUp = carryOf(rest !== ZERO) & sign;
    else if (rounding === UPWARD) roundsUp = carryOf(rest !== ZERO) & ~sign;
    else if (rounding === REMAINDER) {
      high = ZERO;
      low = rest;
      sign = aSign;
    }
    low = wrap(low + roundsUp);
    high = wrap(high + (roundsUp & carryOf(low === ZERO)));
    out[2 * i] = signedLow(low, sign);
    out[2 * i + 1] = signedHigh(high, low, sign);
  }
  return true;
}
