// Splits regular CSV records into fields, by the same rules as `csv/tokenizer.ts`.

import { type Bytes, fourBytes, type Ints, type int, leadingZeros, times } from "../../engine/loops/portable.js";
import { equalBytes } from "../../engine/loops/text-keys.js";

/** @inline */
function isBlank(byte: int, delimiter: int): boolean {
  return (byte === 32 || byte === 9) && byte !== delimiter;
}

/** The first delimiter or line end from `from`. There must be one, with three more bytes after it. @inline */
function nextSeparator(bytes: Bytes, from: int, delimiter: int): int {
  const delimiters = times(delimiter, 0x01010101);
  let at = from;
  while (true) {
    // Subtraction sets the top bit of the first byte that is the delimiter, or is at most CR.
    const word = fourBytes(bytes, at);
    const other = word ^ delimiters;
    const found = (((other - 0x01010101) & ~other) | ((word - 0x0e0e0e0e) & ~word)) & ~0x7f7f7f7f;
    if (found === 0) at += 4;
    else {
      at += (31 - leadingZeros(found & -found)) >> 3;
      if (bytes[at] === delimiter || bytes[at] === 10 || bytes[at] === 13) break;
      at++;
    }
  }
  return at;
}

/**
 * Splits records until one is irregular: empty, broken, unfinished, or not of `width` fields. Returns how many it split.
 * The `size` bytes end with a line feed, and four more follow. Escapes are resolved in place.
 *
 * Field f of record r is at `f * stride + r` in `starts` and `ends`, and is −1 if it is empty and has no quotes. For each
 * record and one more, `offsets` gets its first byte, `lines` the lines before it, and `quoted` the quoted fields before it.
 */
export function splitRecords(
  bytes: Bytes,
  size: int,
  delimiter: int,
  quote: int,
  escapeSign: int,
  trims: boolean,
  width: int,
  stride: int,
  starts: Ints,
  ends: Ints,
  offsets: Ints,
  lines: Ints,
  quoted: Ints,
): int {
  let at = 0;
  let line = 0;
  let quotes = 0;
  let record = 0;
  for (; ; record++) {
    offsets[record] = at;
    lines[record] = line++;
    quoted[record] = quotes;
    if (at === size || record === stride) break;
    let filled = 0;
    for (let field = 0; field < width; field++) {
      let start = at;
      while (isBlank(bytes[at], delimiter)) at++;
      let end = at;
      if (bytes[at] === quote) {
        start = ++at;
        for (end = at; at < size && (bytes[at] !== quote || bytes[at + 1] === quote); at++) {
          const byte = bytes[at];
          if (byte === quote || (byte === escapeSign && (bytes[at + 1] === quote || bytes[at + 1] === escapeSign)))
            at++;
          else if (byte === 13 || (byte === 10 && bytes[at - 1] !== 13)) line++;
          bytes[end++] = bytes[at];
        }
        if (at >= size) return record;
        at++;
        while (isBlank(bytes[at], delimiter)) at++;
        quotes++;
      } else {
        if (trims) start = at;
        at = nextSeparator(bytes, at, delimiter);
        end = at;
        while (trims && end > start && isBlank(bytes[end - 1], delimiter)) end--;
        if (end === start) {
          start = -1;
          end = -1;
        }
      }
      starts[field * stride + record] = start;
      ends[field * stride + record] = end;
      filled |= end - start;
      if (field + 1 === width && bytes[at] === 13) at++;
      if (bytes[at++] !== (field + 1 < width ? delimiter : 10)) return record;
    }
    if (filled === 0) break;
  }
  return record;
}

/** The first of the texts that equals the `size` bytes of `wanted`, or else `count`. */
export function findText(bytes: Bytes, starts: Ints, ends: Ints, count: int, wanted: Bytes, size: int): int {
  for (let i = 0; i < count; i++)
    if (ends[i] - starts[i] === size && equalBytes(bytes, starts[i], wanted, 0, size) === size) return i;
  return count;
}
