// `index` holds places in a longer array, of which the one given starts at `base`.
import { type Bytes, type Floats, type Ints, type int, least, most, toInt } from "./portable.js";

// The two for floats also run as JavaScript on whole columns. There V8 checks each array once per turn of a loop, so a turn moves four.

export function gatherFloats(source: Floats, base: int, index: Ints, count: int, out: Floats): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    out[i] = source[index[i] - base];
    out[i + 1] = source[index[i + 1] - base];
    out[i + 2] = source[index[i + 2] - base];
    out[i + 3] = source[index[i + 3] - base];
  }
  for (; i < count; i++) out[i] = source[index[i] - base];
}

export function scatterFloats(source: Floats, base: int, index: Ints, count: int, out: Floats): void {
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    out[index[i] - base] = source[i];
    out[index[i + 1] - base] = source[i + 1];
    out[index[i + 2] - base] = source[i + 2];
    out[index[i + 3] - base] = source[i + 3];
  }
  for (; i < count; i++) out[index[i] - base] = source[i];
}

export function gatherBytes(source: Bytes, base: int, index: Ints, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[i] = source[index[i] - base];
}

export function scatterBytes(source: Bytes, base: int, index: Ints, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[index[i] - base] = source[i];
}

export function countFrom(first: int, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) out[i] = first + i;
}

export function addToEach(amount: int, count: int, values: Ints): void {
  for (let i = 0; i < count; i++) values[i] += amount;
}

/** Writes the least entry, and one more than the greatest. */
export function findSpan(index: Ints, count: int, out: Ints): void {
  let low = index[0];
  let high = low;
  for (let i = 1; i < count; i++) {
    low = least(low, index[i]);
    high = most(high, index[i]);
  }
  out[0] = low;
  out[1] = high + 1;
}

/** What `table` has for each row's pool entry. */
export function translateCodes(codes: Floats, valid: Bytes | null, table: Floats, count: int, out: Floats): void {
  for (let row = 0; row < count; row++) out[row] = valid === null || valid[row] !== 0 ? table[toInt(codes[row])] : 0;
}
