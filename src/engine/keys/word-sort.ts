import { RADIX_BINS, SORT_FOUND_ORDER, SORT_MOVED, SORT_ONE_PASS, SORT_TWO_PASSES } from "../loops/sizes.js";
import type { Scratch } from "../runtime/scratch.js";
import { reached, tuning } from "../tuning.js";

export const RADIX_BYTES_PER_ROW = 16;

/** The working arrays that the loops of `loops/radix.ts` take. */
export function radixSpace(scratch: Scratch, rows: number): [pairs: Int32Array, spare: Int32Array, table: Int32Array] {
  const table = scratch.ints(RADIX_BINS + 2);
  table[RADIX_BINS] = tuning.insertionRows;
  table[RADIX_BINS + 1] = tuning.onePassRows;
  return [scratch.ints(2 * rows), scratch.ints(2 * rows), table];
}

/** A word of a key for each item, and the level of the rows that differ on it. Without `words`, an item is its own word. */
export interface SortWord {
  readonly words: Int32Array | null;
  readonly level: number;
}

/** Stably sorts the runs of tied items by each word in turn, and marks the levels. Returns whether any item moved. */
export function sortByWords(
  scratch: Scratch,
  sortWords: readonly SortWord[],
  items: Int32Array,
  levels: Uint8Array,
): boolean {
  return scratch.briefly(() => {
    const space = radixSpace(scratch, items.length);
    let report = 0;
    for (const { words, level } of sortWords)
      report |= scratch.loops.sortTies(words, level, items, levels, items.length, ...space);
    if (report & SORT_FOUND_ORDER) reached("sort-found-order");
    if (report & SORT_ONE_PASS) reached("sort-one-pass");
    if (report & SORT_TWO_PASSES) reached("sort-two-passes");
    return (report & SORT_MOVED) !== 0;
  });
}
