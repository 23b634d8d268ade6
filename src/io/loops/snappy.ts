// Snappy's block format: the size, and then literals and copies of earlier bytes.

import {
  type Bytes,
  copyText,
  fourBytes,
  type Ints,
  type int,
  leadingZeros,
  least,
  most,
  times,
} from "../../engine/loops/portable.js";
import { equalBytes } from "../../engine/loops/text-keys.js";
import { SNAPPY_BITS } from "./codes.js";
import { writeVarint } from "./hybrid.js";

/** @inline */
function littleEndian(bytes: Bytes, at: int, size: int): int {
  let value = 0;
  for (let i = 0; i < size; i++) value |= bytes[at + i] << (8 * i);
  return value;
}

/** Returns false unless the `size` bytes give exactly `length`. */
export function readSnappy(bytes: Bytes, size: int, out: Bytes, length: int): boolean {
  let at = 0;
  let done = 0;
  while (at < size && bytes[at] > 127) at++;
  for (at++; at < size; ) {
    const tag = bytes[at++];
    const kind = tag & 3;
    let count = (tag >> 2) + 1;
    const extra = kind === 0 ? most(count - 60, 0) : kind === 3 ? 4 : kind;
    if (extra > size - at) return false;
    let operand = littleEndian(bytes, at, extra);
    at += extra;
    if (kind === 0) {
      if (extra > 0) count = (operand + 1) | 0;
      if (count <= 0 || count > size - at || count > length - done) return false;
      // Copying eight bytes at once is quicker than copying fewer, and later bytes replace the surplus.
      if (count <= 8 && at + 8 <= size && done + 8 <= length) copyText(bytes, at, at + 8, out, done);
      else copyText(bytes, at, at + count, out, done);
      at += count;
    } else {
      if (kind === 1) {
        count = ((tag >> 2) & 7) + 4;
        operand |= (tag >> 5) << 8;
      }
      if (operand <= 0 || operand > done || count > length - done) return false;
      if (operand >= 8 && done + count + 8 <= length)
        for (let to = done; to < done + count; to += 8) copyText(out, to - operand, to - operand + 8, out, to);
      else for (let to = done; to < done + count; to++) out[to] = out[to - operand];
    }
    done += count;
  }
  return done === length;
}

/** @inline */
function writeLiteral(bytes: Bytes, start: int, end: int, out: Bytes, from: int): int {
  if (start === end) return from;
  let at = from;
  const less = end - start - 1;
  const extra = less < 60 ? 0 : (39 - leadingZeros(less)) >> 3;
  out[at++] = (extra === 0 ? less : 59 + extra) << 2;
  for (let i = 0; i < extra; i++) out[at++] = less >> (8 * i);
  copyText(bytes, start, end, out, at);
  return at + end - start;
}

/** @inline */
function writeCopy(offset: int, length: int, out: Bytes, from: int): int {
  let at = from;
  for (let left = length; left > 0; left -= 64) {
    const isShort = left >= 4 && left < 12 && offset < 2048;
    out[at++] = isShort ? 1 | ((left - 4) << 2) | ((offset >> 8) << 5) : 2 | ((least(left, 64) - 1) << 2);
    out[at++] = offset;
    if (!isShort) out[at++] = offset >> 8;
  }
  return at;
}

/** Returns the compressed size, which is at most `32 + size + size / 6`. `table` has 2^SNAPPY_BITS zeros. */
export function writeSnappy(bytes: Bytes, size: int, table: Ints, out: Bytes): int {
  let written = writeVarint(size, out, 0);
  let waiting = 0;
  for (let at = 1; at + 4 <= size; ) {
    const word = fourBytes(bytes, at);
    const bin = times(word, 0x1e35a7bd) >>> (32 - SNAPPY_BITS);
    const earlier = table[bin];
    table[bin] = at;
    // The longer nothing has matched, the more bytes are passed over.
    if (at - earlier > 65535 || fourBytes(bytes, earlier) !== word) at += 1 + least((at - waiting) >> 5, 64);
    else {
      const length = 4 + equalBytes(bytes, earlier + 4, bytes, at + 4, size - at - 4);
      written = writeCopy(at - earlier, length, out, writeLiteral(bytes, waiting, at, out, written));
      at += length;
      waiting = at;
    }
  }
  return writeLiteral(bytes, waiting, size, out, written);
}
