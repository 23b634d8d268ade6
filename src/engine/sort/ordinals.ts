// Makes the numbers of a pooled vector compare as its cells do.
import type { OrderKey } from "../../../plan/logical.js";
import { type Cell, compareCells, unitRank } from "../../../plan/values/cell.js";
import { reached } from "../tuning.js";
import { floats } from "../vector/memory.js";
import type { Vector } from "../vector/vector.js";
import { ascendingKey, countFrom, nextStart, RowSorter, type SortKey } from "./row-sorter.js";

/** Sorts the entries of a pool by a number that stands for each, and tells which tie on it. */
class PoolSorter {
  readonly keys: Float64Array;
  readonly entries: Int32Array;
  private readonly levels: Uint8Array;
  private readonly sorter: RowSorter;

  constructor(size: number) {
    this.keys = new Float64Array(size);
    this.entries = new Int32Array(size);
    this.levels = new Uint8Array(size);
    this.sorter = new RowSorter([ascendingKey(this.keys)], this.entries, this.levels);
    countFrom(this.entries, 0, size);
  }

  sort(start: number, end: number, onTie: (from: number, to: number) => void): void {
    this.sorter.sort(start, end);
    for (let from = start, to = 0; from < end; from = to) {
      to = nextStart(this.levels, from + 1, end, 1);
      if (to - from > 1) onTie(from, to);
    }
  }
}

/** Text from `depth` on as one number: as many units as fit a double, and 0 for each past the end. */
function prefixKey(text: string, depth: number, units: number, base: number): number {
  let key = 0;
  for (let i = depth; i < depth + units; i++)
    key = key * base + (i < text.length ? unitRank(text.charCodeAt(i)) + 1 : 0);
  return key;
}

/** A most-significant-first radix sort. The strings are distinct, so every tie ends at some depth. */
function sortStrings(pool: readonly string[], sorter: PoolSorter): void {
  const { keys, entries } = sorter;
  const [units, base] = pool.some((text) => /[^\0-~]/.test(text)) ? [3, 65_537] : [7, 128];
  const runs = [[0, pool.length, 0]];
  for (let run = runs.pop(); run; run = runs.pop()) {
    const [start, end, depth] = run;
    for (let i = start; i < end; i++) keys[entries[i]] = prefixKey(pool[entries[i]], depth, units, base);
    sorter.sort(start, end, (from, to) => {
      if (depth < pool[entries[from]].length) runs.push([from, to, depth + units]);
    });
  }
}

/** The nearest double orders nearly all wide integers. Only its ties, and lists, need comparing. */
function sortCells(pool: readonly Cell[], sorter: PoolSorter): void {
  reached("sort-wide-cells");
  const { keys, entries } = sorter;
  for (let i = 0; i < pool.length; i++) keys[i] = typeof pool[i] === "object" ? 0 : Number(pool[i]);
  sorter.sort(0, pool.length, (from, to) => entries.subarray(from, to).sort((a, b) => compareCells(pool[a], pool[b])));
}

/** The same cells, with a pool that is sorted and has no entry twice. */
export function withOrderedPool(vector: Vector): Vector {
  const { type, pool, values, valid } = vector;
  if (pool === null) return vector;
  const sorter = new PoolSorter(pool.length);
  const isText = type.kind === "string";
  if (isText) sortStrings(pool as readonly string[], sorter);
  else sortCells(pool, sorter);
  const ordered: Cell[] = [];
  const ranks = new Int32Array(pool.length);
  for (let i = 0; i < pool.length; i++) {
    const cell = pool[sorter.entries[i]];
    if (isText || i === 0 || compareCells(cell, ordered[ordered.length - 1]) !== 0) ordered.push(cell);
    ranks[sorter.entries[i]] = ordered.length - 1;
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
