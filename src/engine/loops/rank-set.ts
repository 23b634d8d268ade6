// A set of small whole numbers as a tree of 32-bit words, in which a bit is set where the word below it is not empty.
// Entry 0 of a set is its number of levels, and entry 1 + k is where level k starts. Each operation is O(log₃₂ n).
import { type Ints, type int, leadingZeros } from "./portable.js";

const HEADER = 8;

/** How many entries a set of the numbers below `size` needs, at most. */
export function rankSetLength(size: int): int {
  return (size >> 4) + 4 * HEADER;
}

/** `set` must be all zero. A spare word on each level lets `nextMember` look one past the end. */
export function startRankSet(set: Ints, size: int): void {
  let width = size;
  let start = HEADER;
  do {
    width = (width >> 5) + 1;
    set[0] += 1;
    set[set[0]] = start;
    start += width + 1;
  } while (width > 1);
}

/** @inline */
export function addMember(set: Ints, rank: int): void {
  let index = rank;
  for (let level = 1; level <= set[0]; level++) {
    set[set[level] + (index >> 5)] |= 1 << (index & 31);
    index >>= 5;
  }
}

/** Whether a word empties is unpredictable, so that is carried up as a number and not by a branch. @inline */
export function deleteMember(set: Ints, rank: int): void {
  let index = rank;
  let emptied = 1;
  for (let level = 1; level <= set[0]; level++) {
    const at = set[level] + (index >> 5);
    const word = set[at] & ~(emptied << (index & 31));
    set[at] = word;
    emptied = leadingZeros(word) >> 5;
    index >>= 5;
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
