// Parquet's mix of repeated and bit-packed runs, in which levels and dictionary indexes are stored.
import { type Bytes, fourBytes, type Ints, type int, least, toNumber } from "../../engine/loops/portable.js";

/** Seven bits to a byte, the lowest first. Returns where it ends. */
export function writeVarint(value: int, out: Bytes, start: int): int {
  let at = start;
  let rest = value;
  for (; rest > 127; rest >>= 7) out[at++] = (rest & 127) | 128;
  out[at] = rest;
  return at + 1;
}

function unpackRun(bytes: Bytes, from: int, size: int, width: int, out: Ints, start: int, end: int): void {
  const mask = ~(-1 << width);
  let offset = 0;
  let at = from;
  let i = start;
  // One 32-bit load holds a whole value at any bit offset, up to this width.
  for (const last = width <= 25 ? size - 4 : -1; i < end && at <= last; i++) {
    out[i] = (fourBytes(bytes, at) >>> offset) & mask;
    at += (offset + width) >> 3;
    offset = (offset + width) & 7;
  }
  for (; i < end; i++) {
    let value = 0;
    let next = at;
    for (let shift = -offset; shift < width; shift += 8)
      value |= shift < 0 ? bytes[next++] >>> -shift : bytes[next++] << shift;
    out[i] = value & mask;
    at += (offset + width) >> 3;
    offset = (offset + width) & 7;
  }
}

/** Reads `count` values of `width` bits each. Returns false if the `size` bytes do not hold them. */
export function readRuns(bytes: Bytes, size: int, width: int, count: int, out: Ints): boolean {
  let at = 0;
  for (let done = 0; done < count; ) {
    let header = 0;
    let more = true;
    for (let shift = 0; more; shift += 7) {
      if (at >= size || shift > 28 || width > 31) return false;
      header |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    const isPacked = (header & 1) === 1;
    const length = least(isPacked ? 8 * least(header >>> 1, (count >> 3) + 1) : header >>> 1, count - done);
    if (toNumber(isPacked ? length : 1) * toNumber(width) > 8 * toNumber(size - at)) return false;
    if (isPacked) {
      unpackRun(bytes, at, size, width, out, done, done + length);
      at += (length >> 3) * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= bytes[at++] << shift;
      for (let i = done; i < done + length; i++) out[i] = value;
    }
    done += length;
  }
  return true;
}

function packRun(values: Ints, start: int, end: int, width: int, out: Bytes, from: int): int {
  if (start === end) return from;
  const groups = (end - start + 7) >> 3;
  let at = writeVarint(2 * groups + 1, out, from);
  let held = 0;
  let bits = 0;
  for (let i = start; i < start + 8 * groups; i++) {
    if (i < end) held |= values[i] << bits;
    for (bits += width; bits >= 8; bits -= 8) {
      out[at++] = held;
      held >>>= 8;
    }
  }
  return at;
}

/** Writes values of 1 to 24 bits, and returns the size. `out` must have 4 bytes for each, and 32 more. */
export function writeRuns(values: Ints, count: int, width: int, out: Bytes): int {
  let at = 0;
  let waiting = 0;
  // A packed run holds whole groups of eight, so a repeated one can start only between groups.
  for (let i = 0; i < count; ) {
    let end = i + 1;
    while (end < count && values[end] === values[i]) end++;
    if (end - i < 8) i += 8;
    else {
      at = writeVarint(2 * (end - i), out, packRun(values, waiting, i, width, out, at));
      for (let shift = 0; shift < width; shift += 8) out[at++] = values[i] >> shift;
      i = end;
      waiting = end;
    }
  }
  return packRun(values, waiting, count, width, out, at);
}
