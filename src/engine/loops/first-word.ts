// A stable sort of a long run of consecutive items by one word. O(n), and it moves only four bytes per item.
//
// It is a radix sort on at most two digits, taken from the top of the words' own range. An item travels packed with the
// digit that it is not yet sorted by. Where the range has more bits than that, `sortTies` must finish with the same word.
import { headStart } from "./head-start.js";
import { type Bytes, bit, clearInts, type Ints, type int, leadingZeros, least, most } from "./portable.js";
import { takeNext, toOffsets } from "./radix.js";
import { fillBytes, fillSteps } from "./simd.js";
import {
  DIGIT_BITS,
  SORT_FOUND_ORDER,
  SORT_MOVED,
  SORT_ONE_PASS,
  SORT_TWO_PASSES,
  SORT_UNFINISHED,
  TIED,
} from "./sizes.js";
import { markChanges } from "./words.js";

/** Widens `range`, a minimum and a maximum, to hold the words. */
function findWordRange(words: Ints, count: int, range: Ints): void {
  for (let i = headStart.findWordRange(words, count, range); i < count; i++) {
    range[0] = least(range[0], words[i]);
    range[1] = most(range[1], words[i]);
  }
}

/** Gives `level` to the first position of each bin but the first. `table` has where each bin ends. */
function markBins(table: Ints, first: int, bins: int, level: int, count: int, levels: Bytes): void {
  for (let bin = first; bin < first + bins; bin++) if (table[bin] > 0 && table[bin] < count) levels[table[bin]] = level;
}

function sortByOneDigit(words: Ints, min: int, bins: int, first: int, count: int, items: Ints, table: Ints): void {
  clearInts(table, bins);
  for (let i = 0; i < count; i++) table[words[i] - min] += 1;
  toOffsets(table, 0, bins, 0);
  for (let i = 0; i < count; i++) items[takeNext(table, words[i] - min)] = first + i;
}

/** Leaves in `packed` each item's number from 0, above its low digit of `bits` bits. */
function sortByTwoDigits(
  words: Ints,
  min: int,
  shift: int,
  bits: int,
  count: int,
  spare: Ints,
  packed: Ints,
  table: Ints,
): void {
  const bins = 1 << bits;
  const mask = bins - 1;
  clearInts(table, 2 * bins);
  for (let i = 0; i < count; i++) {
    const digits = (words[i] - min) >>> shift;
    table[digits & mask] += 1;
    table[bins + (digits >>> bits)] += 1;
  }
  toOffsets(table, 0, bins, 0);
  toOffsets(table, bins, bins, 0);
  for (let i = 0; i < count; i++) {
    const digits = (words[i] - min) >>> shift;
    spare[takeNext(table, digits & mask)] = (i << bits) | (digits >>> bits);
  }
  for (let low = 0, i = 0; low < bins; low++) {
    for (const end = table[low]; i < end; i++) {
      const item = spare[i];
      packed[takeNext(table, bins + (item & mask))] = (item & ~mask) | low;
    }
  }
}

/** Gives `level` to each item whose low digit differs from the one before. */
function unpackItems(packed: Ints, bits: int, first: int, level: int, count: int, items: Ints, levels: Bytes): void {
  items[0] = (packed[0] >>> bits) + first;
  for (let i = 1 + headStart.unpackItems(packed, bits, first, level, count, items, levels); i < count; i++) {
    items[i] = (packed[i] >>> bits) + first;
    levels[i] = level | -bit(((packed[i] ^ packed[i - 1]) & ((1 << bits) - 1)) === 0);
  }
}

/**
 * Sorts the items from `first` on, whose words are `words[0]` and so on, and writes their levels. The first gets 0.
 * `spare` and `packed` are as long as the run, and `table` has RADIX_BINS entries. Returns the SORT_ bits for what it did.
 */
export function sortRun(
  words: Ints,
  level: int,
  first: int,
  count: int,
  items: Ints,
  levels: Bytes,
  spare: Ints,
  packed: Ints,
  table: Ints,
): int {
  fillBytes(TIED, count, levels);
  levels[0] = 0;
  if (markChanges(words, level, count, levels)) {
    fillSteps(first, 1, 0, count, items);
    return SORT_FOUND_ORDER;
  }
  table[0] = words[0];
  table[1] = words[0];
  findWordRange(words, count, table);
  const min = table[0];
  const rangeBits = 32 - leadingZeros((table[1] - min) | 0);
  const digitBits = least(least(DIGIT_BITS, (40 - leadingZeros(count)) >> 1), leadingZeros(count) - 1);
  if (rangeBits <= digitBits + 1) {
    sortByOneDigit(words, min, 1 << rangeBits, first, count, items, table);
    fillBytes(TIED, count, levels);
    levels[0] = 0;
    markBins(table, 0, 1 << rangeBits, level, count, levels);
    return SORT_MOVED | SORT_ONE_PASS;
  }
  const bits = least((rangeBits + 1) >> 1, digitBits);
  const shift = most(0, rangeBits - 2 * bits);
  sortByTwoDigits(words, min, shift, bits, count, spare, packed, table);
  unpackItems(packed, bits, first, level, count, items, levels);
  markBins(table, 1 << bits, 1 << bits, level, count, levels);
  return SORT_MOVED | SORT_TWO_PASSES | (shift > 0 ? SORT_UNFINISHED : 0);
}
