// Keys as 32-bit words that compare, as signed ints and most significant first, the way the values do.
// `flip` is −1 for a descending key and 0 for an ascending one.
import { headStart } from "./head-start.js";
import { type Bytes, type Floats, type Ints, type int, isNan, least, most, toInt } from "./portable.js";
import { KEY_BINS, TIED } from "./sizes.js";

export function wholeWords(codes: Ints, offset: int, flip: int, count: int, out: Ints): void {
  for (let i = headStart.wholeWords(codes, offset, flip, count, out); i < count; i++)
    out[i] = (codes[i] + offset) ^ flip;
}

/** `bits` are those of doubles. −0 becomes 0, and every NaN becomes one value above infinity. */
export function doubleWords(bits: Ints, flip: int, count: int, high: Ints, low: Ints): void {
  for (let i = headStart.doubleWords(bits, flip, count, high, low); i < count; i++) {
    let upper = bits[2 * i + 1];
    let lower = bits[2 * i];
    const size = upper & 0x7fffffff;
    if ((size | lower) === 0) upper = 0;
    if (size >= 0x7ff00000 && ((size & 0xfffff) | lower) !== 0) {
      upper = 0x7ff80000;
      lower = 0;
    }
    const negative = upper >> 31;
    high[i] = upper ^ (negative & 0x7fffffff) ^ flip;
    low[i] = lower ^ negative ^ (1 << 31) ^ flip;
  }
}

/** Word number `part` of values that have `width` words each, XORed with `pattern`. */
export function wideWords(bits: Ints, width: int, part: int, pattern: int, count: int, out: Ints): void {
  for (let i = headStart.wideWords(bits, width, part, pattern, count, out); i < count; i++)
    out[i] = bits[width * i + part] ^ pattern;
}

/** Appends a digit with `size` values to each id. */
export function addDigit(digits: Ints, size: int, count: int, ids: Ints): void {
  for (let i = headStart.addDigit(digits, size, count, ids); i < count; i++) ids[i] = ids[i] * size + digits[i];
}

/** Gives `level` to each tied row whose word differs from the one before. Stops and returns false where it is less. */
export function markChanges(words: Ints, level: int, count: int, levels: Bytes): boolean {
  for (let i = 1 + headStart.markChanges(words, level, count, levels); i < count; i++) {
    if (levels[i] !== TIED || words[i] === words[i - 1]) continue;
    if (words[i] < words[i - 1]) return false;
    levels[i] = level;
  }
  return true;
}

/** Which of `KEY_BINS` equal parts of a range holds the key. The first and last also take what lies beyond. @inline */
function binOfKey(key: number, min: number, scale: number): int {
  const bin = (key - min) * scale;
  return bin >= KEY_BINS ? KEY_BINS - 1 : bin > 0 ? toInt(bin) : 0;
}

/** Writes the bin of each key times `sign`. NaN is above every other key. */
export function binsOfKeys(keys: Floats, sign: number, min: number, scale: number, count: int, out: Ints): void {
  for (let i = headStart.binsOfKeys(keys, sign, min, scale, count, out); i < count; i++)
    out[i] = isNan(keys[i]) ? (sign < 0 ? 0 : KEY_BINS - 1) : binOfKey(keys[i] * sign, min, scale);
}

/** As `binOfKey`, for a whole key's word, whose bins are `1 << shift` wide. @inline */
function binOfWord(word: int, min: int, shift: int): int {
  return least((most(word, min) - min) >>> shift, KEY_BINS - 1);
}

export function binsOfWords(words: Ints, min: int, shift: int, count: int, out: Ints): void {
  for (let i = headStart.binsOfWords(words, min, shift, count, out); i < count; i++)
    out[i] = binOfWord(words[i], min, shift);
}
