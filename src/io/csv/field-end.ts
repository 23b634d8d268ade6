const LF = 10;
const CR = 13;

/** The first delimiter or line end from `from`, or else `length`. */
export function fieldEnd(view: DataView, from: number, length: number, delimiter: number): number {
  const delimiters = Math.imul(delimiter, 0x01010101);
  let at = from;
  // Four bytes at a time: subtraction sets the top bit of the first byte that is the delimiter, or is at most CR.
  for (; at + 4 <= length; at += 4) {
    const word = view.getInt32(at, true);
    const other = word ^ delimiters;
    const found = (((other - 0x01010101) & ~other) | ((word - 0x0e0e0e0e) & ~word)) & 0x80808080;
    if (found === 0) continue;
    at += (31 - Math.clz32(found & -found)) >> 3;
    break;
  }
  for (; at < length; at++) {
    const byte = view.getUint8(at);
    if (byte === delimiter || byte === LF || byte === CR) break;
  }
  return at;
}
