// A constant is one value and a column has all: an operand's index is the row masked by 0 or by −1.
import { type Bytes, bit, type Floats, type int, isNan } from "./portable.js";

export function add(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i & am] + b[i & bm];
}

export function subtract(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i & am] - b[i & bm];
}

export function multiply(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i & am] * b[i & bm];
}

export function divide(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i & am] / b[i & bm];
}

export function remainder(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = a[i & am] % b[i & bm];
}

/** `outcomes` has bit 0 set if less gives true, bit 1 for equal and bit 2 for greater. NaN equals itself and is above all. */
export function compare(a: Floats, am: int, b: Floats, bm: int, count: int, out: Floats, outcomes: int): void {
  for (let i = 0; i < count; i++) {
    const x = a[i & am];
    const y = b[i & bm];
    out[i] = (outcomes >> (1 + bit(x > y) - bit(x < y) + bit(isNan(x)) - bit(isNan(y)))) & 1;
  }
}

export function findZero(values: Floats, mask: int, needed: Bytes | null, count: int): int {
  for (let i = 0; i < count; i++) if (values[i & mask] === 0 && (needed === null || needed[i] !== 0)) return i;
  return -1;
}

/** Also turns −0 into 0, which exact types do not have. */
export function findExcess(values: Floats, limit: number, needed: Bytes | null, count: int): int {
  for (let i = 0; i < count; i++) {
    const value = values[i];
    if (value === 0) values[i] = 0;
    else if ((value >= limit || value <= -limit) && (needed === null || needed[i] !== 0)) return i;
  }
  return -1;
}
