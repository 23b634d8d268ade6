// Parquet's mix of repeated and bit-packed runs, in which levels and dictionary indexes are stored. Most of a typical
// file passes through here; hyparquet's decoder goes bit group by bit group through a reader object.
import { viewOf } from "../bytes.js";

/** The first `output.length` values of `width` bits each. */
export function decodeHybrid(bytes: Uint8Array, width: number, output: Int32Array): void {
  if (width > 31) throw new RangeError("a bit width is too large");
  const view = viewOf(bytes);
  let at = 0;
  for (let done = 0; done < output.length; ) {
    if (at >= bytes.length) throw new RangeError("a page ends before its values do");
    let header = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      header |= (bytes[at] & 127) << shift;
      more = bytes[at++] > 127;
    }
    const isPacked = (header & 1) === 1;
    const count = Math.min((header >>> 1) * (isPacked ? 8 : 1), output.length - done);
    if (at + Math.ceil(((isPacked ? count : 1) * width) / 8) > bytes.length) throw new RangeError("a run is cut short");
    if (isPacked) {
      unpack(view, at, width, output, done, done + count);
      at += (header >>> 1) * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= bytes[at++] << shift;
      output.fill(value, done, done + count);
    }
    done += count;
  }
}

function unpack(view: DataView, from: number, width: number, output: Int32Array, start: number, end: number): void {
  const mask = ~(-1 << width);
  let bit = 0;
  let at = from;
  let i = start;
  // One 32-bit load holds a whole value at any bit offset, up to this width.
  for (const last = width <= 25 ? view.byteLength - 4 : -1; i < end && at <= last; i++) {
    output[i] = (view.getInt32(at, true) >>> bit) & mask;
    at += (bit + width) >> 3;
    bit = (bit + width) & 7;
  }
  for (; i < end; i++) {
    let value = 0;
    for (let shift = -bit, next = at; shift < width; shift += 8, next++) {
      value |= shift < 0 ? view.getUint8(next) >>> -shift : view.getUint8(next) << shift;
    }
    output[i] = value & mask;
    at += (bit + width) >> 3;
    bit = (bit + width) & 7;
  }
}
