// Parquet's mix of repeated and bit-packed runs, in which levels and dictionary indexes are stored. Most of a typical
// file passes through here; hyparquet's decoder goes bit group by bit group through a reader object.

/** The first `output.length` values of `width` bits each. */
export function decodeHybrid(bytes: Uint8Array, width: number, output: Int32Array): void {
  if (width > 31) throw new RangeError("a bit width is too large");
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
      unpack(bytes, at, width, output, done, done + count);
      at += (header >>> 1) * width;
    } else {
      let value = 0;
      for (let shift = 0; shift < width; shift += 8) value |= bytes[at++] << shift;
      output.fill(value, done, done + count);
    }
    done += count;
  }
}

function unpack(bytes: Uint8Array, from: number, width: number, output: Int32Array, start: number, end: number): void {
  const mask = (2 ** width - 1) | 0;
  let at = from;
  // The `held` low bits of `spare` are left over from the last byte.
  let spare = 0;
  let held = 0;
  for (let i = start; i < end; i++) {
    let value = spare;
    let last = spare;
    let lastBits = held;
    for (; held < width; held += 8) {
      last = bytes[at++];
      lastBits = 8;
      value |= last << held;
    }
    output[i] = value & mask;
    held -= width;
    spare = last >>> (lastBits - held);
  }
}
