// A hash table of keys that have `width` words each, with open addressing. O(1) per key.
// A bin holds an id plus one, or 0 when it is free, and then its key's words. `mask` is the number of bins less one.
// In a block of `count` keys, word w of key i is `words[w * count + i]`.
import { type Bytes, bit, type Ints, type int, times } from "./portable.js";

/** @inline */
export function mixHash(hash: int, word: int): int {
  const mixed = times(hash ^ word, 0x2c1b3c6d);
  return mixed ^ (mixed >>> 15);
}

/** Writes the bin at which the search for each key starts. */
export function hashKeys(words: Ints, width: int, seed: int, mask: int, count: int, bins: Ints): void {
  for (let i = 0; i < count; i++) bins[i] = hashOf(words, i, count, width, seed) & mask;
}

/** @inline */
function hashOf(words: Ints, first: int, stride: int, width: int, seed: int): int {
  let hash = mixHash(seed, words[first]);
  for (let w = 1; w < width; w++) hash = mixHash(hash, words[first + w * stride]);
  return mixHash(hash, 0);
}

/** The index in `table` of the bin that has the key, or of the free bin where it belongs. @inline */
function findBin(table: Ints, mask: int, width: int, firstBin: int, words: Ints, first: int, stride: int): int {
  let at = firstBin * (width + 1);
  for (let bin = firstBin; table[at] !== 0; at = bin * (width + 1)) {
    let differs = table[at + 1] ^ words[first];
    for (let w = 1; w < width; w++) differs |= table[at + 1 + w] ^ words[first + w * stride];
    if (differs === 0) break;
    bin = (bin + 1) & mask;
  }
  return at;
}

/** Replaces each key's first bin by its id, and gives new keys the ids from `used` on. Returns how many are then in use. */
export function insertKeys(table: Ints, mask: int, width: int, words: Ints, count: int, used: int, ids: Ints): int {
  let next = used;
  for (let i = 0; i < count; i++) {
    const at = findBin(table, mask, width, ids[i], words, i, count);
    if (table[at] === 0) {
      table[at] = ++next;
      for (let w = 0; w < width; w++) table[at + 1 + w] = words[w * count + i];
    }
    ids[i] = table[at] - 1;
  }
  return next;
}

/** Replaces each key's first bin by its id, or by −1 if the table lacks the key. */
export function findKeys(table: Ints, mask: int, width: int, words: Ints, count: int, ids: Ints): void {
  for (let i = 0; i < count; i++) ids[i] = table[findBin(table, mask, width, ids[i], words, i, count)] - 1;
}

/** Puts the keys of `bins` bins of a smaller table into `table`. */
export function moveKeys(old: Ints, bins: int, table: Ints, mask: int, width: int, seed: int): void {
  for (let from = 0; from < bins * (width + 1); from += width + 1) {
    if (old[from] === 0) continue;
    const to = findBin(table, mask, width, hashOf(old, from + 1, 1, width, seed) & mask, old, from + 1, 1);
    for (let w = 0; w <= width; w++) table[to + w] = old[from + w];
  }
}

/** Marks the first of each id, given ids that count from 0 in order of first appearance. */
export function markNewIds(ids: Ints, count: int, isNew: Bytes): void {
  for (let i = 0, next = 0; i < count; i++) {
    isNew[i] = bit(ids[i] === next);
    next += bit(ids[i] === next);
  }
}
