// A set of small whole numbers as a tree of 32-bit words, in which a bit is set where the word below it is not empty.
// Entry 0 of a set is its number of levels, and entry 1 + k is where level k starts. Each operation is O(log₃₂ n).
// A shift uses only the lowest five bits of its distance, so `1 << rank` is the bit of a rank within its word.
import { bit, type Ints, type int, leadingZeros } from "./portable.js";

const HEADER = 8;

/** How many entries a set of the numbers below `size` needs, at most. */
export function rankSetLength(size: int): int {
  return (size >> 4) + 4 * HEADER;
}

/** `set` must be all zero. There are at least two levels, and a spare word on each lets `nextMember` look one past the end. */
export function startRankSet(set: Ints, size: int): void {
  let width = size;
  let start = HEADER;
  do {
    width = (width >> 5) + 1;
    set[0] += 1;
    set[set[0]] = start;
    start += width + 1;
  } while (width > 1 || set[0] < 2);
}

// Whether a word of the lowest level fills or empties is unpredictable, so the two lowest levels are changed without a
// branch. The higher ones seldom change.

/** @inline */
export function addMember(set: Ints, rank: int): void {
  set[HEADER + (rank >> 5)] |= 1 << rank;
  const at = set[2] + (rank >> 10);
  const word = set[at];
  set[at] = word | (1 << (rank >> 5));
  if (word !== 0) return;
  for (let level = 3, index = rank >> 10; level <= set[0]; level++, index >>= 5)
    set[set[level] + (index >> 5)] |= 1 << index;
}

/** `goes` is 1, or 0 to leave the member in. @inline */
export function deleteMember(set: Ints, rank: int, goes: int): void {
  let word = set[HEADER + (rank >> 5)] & ~(goes << rank);
  set[HEADER + (rank >> 5)] = word;
  let at = set[2] + (rank >> 10);
  word = set[at] & ~(bit(word === 0) << (rank >> 5));
  set[at] = word;
  if (word !== 0) return;
  for (let level = 3, index = rank >> 10; word === 0 && level <= set[0]; level++, index >>= 5) {
    at = set[level] + (index >> 5);
    word = set[at] & ~(1 << index);
    set[at] = word;
  }
}

/** The least member from `rank` on. There must be one. @inline */
export function nextMember(set: Ints, rank: int): int {
  let level = 1;
  let at = rank >> 5;
  let word = set[HEADER + at] & (-1 << (rank & 31));
  while (word === 0) {
    const index = at + 1;
    at = index >> 5;
    word = set[set[++level] + at] & (-1 << (index & 31));
  }
  at = (at << 5) + 31 - leadingZeros(word & -word);
  while (level > 1) {
    word = set[set[--level] + at];
    at = (at << 5) + 31 - leadingZeros(word & -word);
  }
  return at;
}

/** The greatest member up to `rank`. There must be one. @inline */
export function previousMember(set: Ints, rank: int): int {
  let level = 1;
  let at = rank >> 5;
  let word = set[HEADER + at] & ~(-2 << (rank & 31));
  while (word === 0) {
    const index = at - 1;
    at = index >> 5;
    word = set[set[++level] + at] & ~(-2 << (index & 31));
  }
  at = (at << 5) + 31 - leadingZeros(word);
  while (level > 1) at = (at << 5) + 31 - leadingZeros(set[set[--level] + at]);
  return at;
}
