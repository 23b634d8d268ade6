// Makes the numbers of a pooled vector compare as its cells do.

import type { Column, OrderKey } from "../../../plan/logical.js";
import { type Cell, compareCells, unitRank } from "../../../plan/values/cell.js";
import { countFrom, translateCodes } from "../loops/moves.js";
import { nextStart } from "../loops/sort-keys.js";
import type { Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { blank, floats } from "../vector/memory.js";
import { translated } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import { ascendingKey, type SortKey, sortByKeys } from "./row-sorter.js";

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
    scratch.loops.countFrom(0, count, rows);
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

function sortByComparing(pool: readonly Cell[], entries: Int32Array): void {
  entries.sort((a, b) => compareCells(pool[a], pool[b]));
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

/** Each entry's place in order. Equal ones, which only strings cannot have, share a place. */
function ranksOf({ type, values }: Vector, pool: readonly Cell[]): Float64Array {
  const isText = type.kind === "string";
  const entries = new Int32Array(pool.length);
  countFrom(0, pool.length, entries);
  if (isText) sortStrings(pool as readonly string[], entries);
  else sortCells(pool, entries);
  const ranks = floats(pool.length, values.length);
  for (let i = 1, rank = 0; i < entries.length; i++) {
    if (isText || compareCells(pool[entries[i]], pool[entries[i - 1]]) !== 0) rank++;
    ranks[entries[i]] = rank;
  }
  return ranks;
}

/** The same cells, with a pool that is sorted and has no entry twice. */
export function withOrderedPool(vector: Vector): Vector {
  const { pool } = vector;
  if (pool === null) return vector;
  const ranks = ranksOf(vector, pool);
  const values = blank.floats(vector.values.length);
  translateCodes(vector.values, vector.valid, ranks, values.length, values);
  const ordered = new Array<Cell>(ranks.reduce((count, rank) => Math.max(count, rank + 1), 0));
  for (let entry = 0; entry < pool.length; entry++) ordered[ranks[entry]] = pool[entry];
  return { ...vector, values, pool: ordered };
}

/** A vector whose numbers are equal exactly when its cells are. */
export const withDistinctPool = (vector: Vector): Vector =>
  vector.type.kind === "string" ? vector : withOrderedPool(vector);

export function* sortKeysOf(vectorOf: (column: Column) => Vector, orderBy: readonly OrderKey[]): Work<SortKey[]> {
  const keys: SortKey[] = [];
  for (const { column, descending, nullsFirst } of orderBy) {
    const vector = vectorOf(column);
    const values = vector.pool ? yield* translated(vector, ranksOf(vector, vector.pool)) : vector.values;
    keys.push({ values, valid: vector.valid, descending, nullsFirst });
  }
  return keys;
}
