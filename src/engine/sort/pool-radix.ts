// Sorts the entries of a pool by radix, where comparing them would take several times as long.

import { type Cell, unitRank } from "../../../plan/values/cell.js";
import { countFrom } from "../loops/moves.js";
import { nextStart } from "../loops/sort-keys.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { sortByComparing } from "./ordinals.js";
import { ascendingKey, sortByKeys } from "./row-sorter.js";

/** Sorts some of a pool's entries by a number that stands for each, and tells which tie on it. Gives up at a NaN. */
function sortEntries(
  entries: Int32Array,
  keyOf: (entry: number) => number,
  onTie: (tied: Int32Array) => void,
): boolean {
  const count = entries.length;
  return withScratch(count, (scratch) => {
    const [keys, rows, levels] = [scratch.floats(count), scratch.ints(count), scratch.bytes(count).fill(1)];
    for (let i = 0; i < count; i++) {
      keys[i] = keyOf(entries[i]);
      if (Number.isNaN(keys[i])) return false;
    }
    scratch.fast(countFrom)(0, count, rows);
    sortByKeys(scratch, [ascendingKey(keys)], 0, count, rows, levels);
    for (let i = 0; i < count; i++) rows[i] = entries[rows[i]];
    entries.set(rows);
    for (let from = 0, to = 0; from < count; from = to) {
      to = nextStart(levels, from + 1, count, 1);
      if (to - from > 1) onTie(entries.subarray(from, to));
    }
    return true;
  });
}

const ASCII = { units: 7, base: 128 };
const ANY_TEXT = { units: 3, base: 65_537 };

/** Text from `depth` on as one number, with 0 for each unit past the end. NaN if some unit needs a larger base. */
function prefixKey(text: string, depth: number, { units, base }: typeof ASCII): number {
  let key = 0;
  for (let i = depth; i < depth + units; i++) {
    const digit = i < text.length ? unitRank(text.charCodeAt(i)) + 1 : 0;
    key = digit < base ? key * base + digit : Number.NaN;
  }
  return key;
}

/** A most-significant-first radix sort. The strings are distinct, so every tie ends at some depth. */
function sortStrings(pool: readonly string[], entries: Int32Array): void {
  const runs: [Int32Array, number][] = [[entries, 0]];
  for (let run = runs.pop(); run; run = runs.pop()) {
    const [tied, depth] = run;
    const sortAs = (code: typeof ASCII): boolean =>
      sortEntries(
        tied,
        (entry) => prefixKey(pool[entry], depth, code),
        (rest) => runs.push([rest, depth + code.units]),
      );
    if (tied.length <= tuning.insertionRows) sortByComparing(pool, tied);
    else if (!sortAs(ASCII)) sortAs(ANY_TEXT);
  }
}

/** The nearest double orders nearly all wide integers. Only its ties, and lists, need comparing. */
function sortCells(pool: readonly Cell[], entries: Int32Array): void {
  reached("sort-wide-cells");
  sortEntries(
    entries,
    (entry) => (typeof pool[entry] === "object" ? 0 : Number(pool[entry])),
    (tied) => sortByComparing(pool, tied),
  );
}

export function sortPoolByRadix(pool: readonly Cell[], entries: Int32Array, isText: boolean): void {
  if (isText) sortStrings(pool as readonly string[], entries);
  else sortCells(pool, entries);
}
