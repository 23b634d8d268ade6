// A hash table of keys that have `width` words each, with open addressing. O(1) per key.
// A bin holds an id plus one, or 0 when it is free, and then its key's words. `mask` is the number of bins less one.
// In a block of `count` keys, word w of key i is `words[w * count + i]`.
import { type Ints, type int, times } from "./portable.js";

/** @inline */
export function mixHash(hash: int, word: int): int {
  const mixed = times(hash ^ word, 0x2c1b3c6d);
  return mixed ^ (mixed >>> 15);
}

/** The index in `table` of the bin that has the key, or of the free bin where it belongs. @inline */
function findBin(table: Ints, mask: int, width: int, seed: int, words: Ints, first: int, stride: int): int {
  let hash = seed;
  for (let w = 0; w < width; w++) hash = mixHash(hash, words[first + w * stride]);
  let at = 0;
  let same = 0;
  for (let bin = mixHash(hash, 0) & mask; same < width; bin = (bin + 1) & mask) {
    at = bin * (width + 1);
    if (table[at] === 0) break;
    same = 0;
    while (same < width && table[at + 1 + same] === words[first + same * stride]) same++;
  }
  return at;
}

/** Writes each key's id, and gives new keys the ids from `used` on. Returns how many ids are then in use. */
export function insertKeys(
  table: Ints,
  mask: int,
  width: int,
  seed: int,
  words: Ints,
  count: int,
  used: int,
  ids: Ints,
): int {
  let next = used;
  for (let i = 0; i < count; i++) {
    const at = findBin(table, mask, width, seed, words, i, count);
    if (table[at] === 0) {
      table[at] = ++next;
      for (let w = 0; w < width; w++) table[at + 1 + w] = words[w * count + i];
    }
    ids[i] = table[at] - 1;
  }
  return next;
}

/** Writes each key's id, or −1 for a key that the table lacks. */
export function findKeys(table: Ints, mask: int, width: int, seed: int, words: Ints, count: int, ids: Ints): void {
  for (let i = 0; i < count; i++) ids[i] = table[findBin(table, mask, width, seed, words, i, count)] - 1;
}

/** Puts the keys of `bins` bins of a smaller table into `table`. */
export function moveKeys(old: Ints, bins: int, table: Ints, mask: int, width: int, seed: int): void {
  for (let from = 0; from < bins * (width + 1); from += width + 1) {
    if (old[from] === 0) continue;
    const to = findBin(table, mask, width, seed, old, from + 1, 1);
    for (let w = 0; w <= width; w++) table[to + w] = old[from + w];
  }
}
