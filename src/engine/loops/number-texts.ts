// Casts between numbers and their plain text.
import {
  type Bytes,
  bit,
  type Floats,
  type Ints,
  type int,
  intToLong,
  type Longs,
  longQuotient,
  longToNumber,
  signOf,
  times,
  toInt,
  wrap,
  ZERO,
} from "./portable.js";

/**
 * Writes 64-bit digits with `scale` of them after the point. Each text ends at the end of its own `room` bytes,
 * which must hold 22 and `scale + 3`.
 */
export function formatLongs(
  values: Longs,
  scale: int,
  room: int,
  count: int,
  out: Bytes,
  starts: Ints,
  ends: Ints,
): void {
  for (let i = 0; i < count; i++) {
    const sign = signOf(values[i]);
    let rest = wrap((values[i] ^ sign) - sign);
    let at = (i + 1) * room;
    ends[i] = at;
    // Four digits are split off at a time, since 64-bit division is slow. Below 10,000, × 6554 >> 16 divides by ten.
    let group = 0;
    for (let digit = 0; digit <= scale || group !== 0 || rest !== ZERO; digit++) {
      if ((digit & 3) === 0) {
        const next = longQuotient(ZERO, rest, intToLong(10000));
        group = toInt(longToNumber(wrap(rest - next * intToLong(10000))));
        rest = next;
      }
      if (digit === scale && scale > 0) out[--at] = 46;
      const tens = times(group, 6554) >> 16;
      out[--at] = 48 + group - 10 * tens;
      group = tens;
    }
    if (sign !== ZERO) out[--at] = 45;
    starts[i] = at;
  }
}

/**
 * Reads texts such as `-12.50` as their digits, and the power of ten by which to divide those.
 * Returns false if a needed text has another form, or more than 15 digits.
 */
export function parseNumbers(
  bytes: Bytes,
  starts: Ints,
  ends: Ints,
  needed: Bytes | null,
  allowsPoint: boolean,
  count: int,
  digits: Floats,
  divisors: Floats,
): boolean {
  for (let i = 0; i < count; i++) {
    digits[i] = 0;
    divisors[i] = 1;
    if (needed !== null && needed[i] === 0) continue;
    const end = ends[i];
    const negative = starts[i] < end && bytes[starts[i]] === 45;
    let value: number = 0;
    let divisor: number = 1;
    let seen = 0;
    let afterPoint = false;
    for (let at = starts[i] + bit(negative); at < end; at++) {
      const digit = bytes[at] - 48;
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        if (afterPoint) divisor *= 10;
        seen++;
      } else if (bytes[at] === 46 && allowsPoint && !afterPoint) afterPoint = true;
      else return false;
    }
    if (seen === 0 || seen > 15) return false;
    digits[i] = negative ? -value : value;
    divisors[i] = divisor;
  }
  return true;
}
