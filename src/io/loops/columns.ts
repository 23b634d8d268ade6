// Passes over a column's numbers on their way into or out of storage.
import { mixHash } from "../../engine/loops/hashing.js";
import {
  type Bytes,
  copyPair,
  type Floats,
  floorOf,
  fourBytes,
  type Ints,
  type int,
  isNan,
  leadingZeros,
  least,
  magnitude,
  most,
  toInt,
} from "../../engine/loops/portable.js";
import { equalBytes } from "../../engine/loops/text-keys.js";

export function commonDivisor(first: number, second: number): number {
  let a = first;
  let b = second;
  while (b > 0) {
    const rest = a % b;
    a = b;
    b = rest;
  }
  return a;
}

/** The greatest divisor of `known` and of each value's distance from `origin`. */
export function commonStep(values: Floats, origin: number, known: number, count: int): number {
  let step = known;
  let inverse: number = step === 0 ? 0 : 1 / step;
  for (let i = 0; i < count && step !== 1; i++) {
    // Multiplying back is far quicker than a remainder, and a wrong guess only leads to the exact test.
    const distance = values[i] - origin;
    if (floorOf(distance * inverse + 0.5) * step === distance) continue;
    step = commonDivisor(magnitude(distance), step);
    inverse = 1 / step;
  }
  return step;
}

/** Writes whole numbers as 64-bit integers, each as its two halves. */
export function doublesToHalves(values: Floats, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) {
    const high = floorOf(values[i] / 4294967296.0);
    out[2 * i] = toInt(values[i] - high * 4294967296.0);
    out[2 * i + 1] = toInt(high);
  }
}

/** Writes the flags as bits, the first of them lowest. */
export function packFlags(flags: Ints, count: int, out: Bytes): void {
  for (let first = 0; first < count; first += 8) {
    let byte = 0;
    for (let i = first; i < least(first + 8, count); i++) byte |= flags[i] << (i - first);
    out[first >> 3] = byte;
  }
}

export function hasNan(values: Floats, count: int): boolean {
  for (let i = 0; i < count; i++) if (isNan(values[i])) return true;
  return false;
}

/**
 * Gives each distinct 64-bit value an id from 0, and lists those values in `distinct`. Returns how many there are, or
 * −1 at more than `limit`. `table` has `mask + 1` zeros.
 */
export function numberPairs(
  pairs: Ints,
  count: int,
  limit: int,
  table: Ints,
  mask: int,
  seed: int,
  ids: Ints,
  distinct: Ints,
): int {
  let used = 0;
  for (let i = 0; i < count; i++) {
    const low = pairs[2 * i];
    const high = pairs[2 * i + 1];
    let bin = mixHash(mixHash(mixHash(seed, high), low), 0) & mask;
    while (table[bin] !== 0 && (distinct[2 * table[bin] - 2] !== low || distinct[2 * table[bin] - 1] !== high))
      bin = (bin + 1) & mask;
    if (table[bin] === 0) {
      if (used === limit) return -1;
      copyPair(pairs, i, distinct, used);
      table[bin] = ++used;
    }
    ids[i] = table[bin] - 1;
  }
  return used;
}

/** The number of the least text if `sign` is −1, and of the greatest if it is 1. */
export function extremeText(bytes: Bytes, starts: Ints, ends: Ints, count: int, sign: int): int {
  let best = 0;
  for (let i = 1; i < count; i++) {
    const longer = ends[i] - starts[i] - (ends[best] - starts[best]);
    const size = ends[i] - starts[i] - most(longer, 0);
    const same = equalBytes(bytes, starts[i], bytes, starts[best], size);
    if (sign * (same === size ? longer : bytes[starts[i] + same] - bytes[starts[best] + same]) > 0) best = i;
  }
  return best;
}

/** 0 if the texts are all ASCII, 1 if they are other UTF-8, and −1 if one is not valid. */
export function checkUtf8(bytes: Bytes, starts: Ints, ends: Ints, count: int): int {
  let charset = 0;
  for (let i = 0; i < count; i++) {
    const end = ends[i];
    for (let at = starts[i]; at < end; ) {
      if (at + 4 <= end && (fourBytes(bytes, at) & ~0x7f7f7f7f) === 0) at += 4;
      else if (bytes[at] < 0x80) at++;
      else {
        const size = leadingZeros(~(bytes[at] << 24));
        if (size < 2 || size > 4 || at + size > end) return -1;
        let point = bytes[at] & (0x7f >> size);
        for (let next = at + 1; next < at + size; next++) {
          if (bytes[next] >> 6 !== 2) return -1;
          point = (point << 6) | (bytes[next] & 63);
        }
        // Refuses a longer form than the character needs, a surrogate, and what lies beyond Unicode.
        if (point < (size === 2 ? 0x80 : size === 3 ? 0x800 : 0x10000) || point >> 11 === 0x1b || point > 0x10ffff)
          return -1;
        charset = 1;
        at += size;
      }
    }
  }
  return charset;
}
