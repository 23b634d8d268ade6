// Makes the numbers of a pooled vector compare as its cells do.

import type { OrderKey } from "../../../plan/logical.js";
import { type Cell, compareCells, unitRank } from "../../../plan/values/cell.js";
import { countFrom } from "../loops/moves.js";
import { nextStart } from "../loops/sort-keys.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { floats } from "../vector/memory.js";
import type { Vector } from "../vector/vector.js";
import { ascendingKey, type SortKey, sortByKeys } from "./row-sorter.js";

/** Sorts some of a pool's entries by a number that stands for each, and tells which tie on it. */
function sortEntries(entries: Int32Array, keyOf: (entry: number) => number, onTie: (tied: Int32Array) => void): void {
  const count = entries.length;
  withScratch(count, (scratch) => {
    const [keys, rows, levels] = [scratch.floats(count), scratch.ints(count), scratch.bytes(count).fill(1)];
    for (let i = 0; i < count; i++) keys[i] = keyOf(entries[i]);
    scratch.loops.countFrom(0, count, rows);
    sortByKeys(scratch, [ascendingKey(keys)], 0, count, rows, levels);
    for (let i = 0; i < count; i++) rows[i] = entries[rows[i]];
    entries.set(rows);
    for (let from = 0, to = 0; from < count; from = to) {
      to = nextStart(levels, from + 1, count, 1);
      if (to - from > 1) onTie(entries.subarray(from, to));
    }
  });
}

function sortByComparing(pool: readonly Cell[], entries: Int32Array): void {
  entries.sort((a, b) => compareCells(pool[a], pool[b]));
}

/** Text from `depth` on as one number: as many units as fit a double, and 0 for each past the end. */
function prefixKey(text: string, depth: number, units: number, base: number): number {
  let key = 0;
  for (let i = depth; i < depth + units; i++)
    key = key * base + (i < text.length ? unitRank(text.charCodeAt(i)) + 1 : 0);
  return key;
}

/** A most-significant-first radix sort. The strings are distinct, so every tie ends at some depth. */
function sortStrings(pool: readonly string[], entries: Int32Array): void {
  const [units, base] = pool.some((text) => /[^\0-~]/.test(text)) ? [3, 65_537] : [7, 128];
  const runs: [Int32Array, number][] = [[entries, 0]];
  for (let run = runs.pop(); run; run = runs.pop()) {
    const [tied, depth] = run;
    if (tied.length <= tuning.insertionRows) sortByComparing(pool, tied);
    else
      sortEntries(
        tied,
        (entry) => prefixKey(pool[entry], depth, units, base),
        (rest) => runs.push([rest, depth + units]),
      );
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

/** The same cells, with a pool that is sorted and has no entry twice. */
export function withOrderedPool(vector: Vector): Vector {
  const { type, pool, values, valid } = vector;
  if (pool === null) return vector;
  const entries = new Int32Array(pool.length);
  countFrom(0, pool.length, entries);
  const isText = type.kind === "string";
  if (isText) sortStrings(pool as readonly string[], entries);
  else sortCells(pool, entries);
  const ordered: Cell[] = [];
  const ranks = new Int32Array(pool.length);
  for (let i = 0; i < pool.length; i++) {
    const cell = pool[entries[i]];
    if (isText || i === 0 || compareCells(cell, ordered[ordered.length - 1]) !== 0) ordered.push(cell);
    ranks[entries[i]] = ordered.length - 1;
  }
  const ranked = floats(values.length);
  for (let row = 0; row < ranked.length; row++)
    if (valid === null || valid[row] !== 0) ranked[row] = ranks[values[row] | 0];
  return { type, values: ranked, valid, pool: ordered };
}

/** A vector whose numbers are equal exactly when its cells are. */
export const withDistinctPool = (vector: Vector): Vector =>
  vector.type.kind === "string" ? vector : withOrderedPool(vector);

export function sortKeyOf(vector: Vector, { descending, nullsFirst }: OrderKey): SortKey {
  const { values, valid } = withOrderedPool(vector);
  return { values, valid, descending, nullsFirst };
}
