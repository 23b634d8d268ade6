// Puts the texts of a block's columns together as lines. Text i is the bytes from `starts[i]` up to `ends[i]`.
// A negative start stands for `~start` in a second array, which holds the texts that JavaScript spelt.

import { type Bytes, bit, copyText, type Ints, type int } from "../../engine/loops/portable.js";
import { ODD_ANYWHERE, ODD_FIRST, ODD_LAST } from "./codes.js";

/** Gives a start of −1 to each text that is empty, has the size `oddSize`, or has a byte that `oddBytes` marks there. */
export function markOddTexts(bytes: Bytes, oddBytes: Bytes, oddSize: int, count: int, starts: Ints, ends: Ints): void {
  for (let i = 0; i < count; i++) {
    const start = starts[i];
    let odd = bit(ends[i] === start || ends[i] - start === oddSize);
    if (odd === 0) {
      let last = ends[i] - 1;
      while (last > start && bytes[last] >> 6 === 2) last--;
      odd = (oddBytes[bytes[start]] & ODD_FIRST) | (oddBytes[bytes[last]] & ODD_LAST);
      for (let at = start; at <= last; at++) odd |= oddBytes[bytes[at]] & ODD_ANYWHERE;
    }
    if (odd !== 0) starts[i] = -1;
  }
}

/** Gives each null row the first `nullSize` bytes of the second array. Lists the other rows that start at −1, and counts them. */
export function listUnspelt(valid: Bytes | null, nullSize: int, count: int, starts: Ints, ends: Ints, rows: Ints): int {
  let found = 0;
  for (let i = 0; i < count; i++) {
    if (valid !== null && valid[i] === 0) {
      starts[i] = -1;
      ends[i] = nullSize;
    } else if (starts[i] < 0) rows[found++] = i;
  }
  return found;
}

/** Adds what `appendFields` will write to each line's size, and returns the total. */
export function addFieldSizes(starts: Ints, ends: Ints, before: int, quotes: boolean, count: int, sizes: Ints): number {
  let total: number = 0;
  for (let i = 0; i < count; i++) {
    const size = before + ends[i] - (starts[i] < 0 ? ~starts[i] : starts[i] - 2 * bit(quotes));
    sizes[i] = (sizes[i] + size) | 0;
    total += size;
  }
  return total;
}

/** Copies the same `size` bytes to each line's place, and moves that place on. */
export function appendToLines(text: Bytes, size: int, count: int, out: Bytes, places: Ints): void {
  for (let i = 0; i < count; i++) {
    if (size === 1) out[places[i]] = text[0];
    else copyText(text, 0, size, out, places[i]);
    places[i] += size;
  }
}

/** Copies each text to its line's place, and moves that place on. With `quotes`, those from `bytes` get quotes. */
export function appendFields(
  bytes: Bytes,
  spelt: Bytes,
  starts: Ints,
  ends: Ints,
  quotes: boolean,
  count: int,
  out: Bytes,
  places: Ints,
): void {
  for (let i = 0; i < count; i++) {
    const isSpelt = starts[i] < 0;
    const start = isSpelt ? ~starts[i] : starts[i];
    let at = places[i];
    if (quotes && !isSpelt) out[at++] = 34;
    copyText(isSpelt ? spelt : bytes, start, ends[i], out, at);
    at += ends[i] - start;
    if (quotes && !isSpelt) out[at++] = 34;
    places[i] = at;
  }
}
