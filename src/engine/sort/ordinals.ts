// Makes the numbers of a pooled vector compare as its cells do.

import type { Column, OrderKey } from "../../../plan/logical.js";
import { type Cell, compareCells } from "../../../plan/values/cell.js";
import { countFrom, translateCodes } from "../loops/moves.js";
import type { Work } from "../threads/job.js";
import { blank, floats } from "../vector/memory.js";
import { translated } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import type { SortKey } from "./row-sorter.js";

export function sortByComparing(pool: readonly Cell[], entries: Int32Array): void {
  entries.sort((a, b) => compareCells(pool[a], pool[b]));
}

type SortPool = (pool: readonly Cell[], entries: Int32Array, isText: boolean) => void;

let sortPool: SortPool = sortByComparing;

export function usePoolSort(accelerator: SortPool): void {
  sortPool = accelerator;
}

/** Each entry's place in order. Equal ones, which only strings cannot have, share a place. */
function ranksOf({ type, values }: Vector, pool: readonly Cell[]): Float64Array {
  const isText = type.kind === "string";
  const entries = new Int32Array(pool.length);
  countFrom(0, pool.length, entries);
  sortPool(pool, entries, isText);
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
