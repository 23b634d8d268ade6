import { reached } from "../tuning.js";
import type { Numbers } from "../vector/vector.js";
import { NumberSorter, toOffsets } from "./number-sorter.js";

/** A column whose numbers are in the order of its cells. */
export interface SortKey extends Numbers {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

const FINITE = 3;
const BANDS = 7;

/** Nulls, NaN and the infinities cannot be scaled, so each forms a band of ties before or after the finite keys. */
function bandOf({ values, valid, descending, nullsFirst }: SortKey, row: number): number {
  if (valid !== null && valid[row] === 0) return nullsFirst ? 0 : BANDS - 1;
  const value = values[row];
  const distance = Number.isFinite(value) ? 0 : Number.isNaN(value) ? 2 : Math.sign(value);
  return FINITE + (descending ? -distance : distance);
}

/**
 * Stably sorts the rows in `items` by several keys, a key at a time: each later key sorts only the ties of the one
 * before. `levels[i]` then tells how row i differs from the row before it: on key `level` (from 1), or, past the
 * last key, not at all. The level of a range's first row is left to the caller.
 */
export class RowSorter {
  readonly numbers = new NumberSorter();
  levels = new Uint8Array(0);

  /** For each key, where its bands end. */
  private readonly bandEnds: Int32Array[] = [];
  private keys: readonly SortKey[] = [];

  useKeys(keys: readonly SortKey[]): void {
    this.keys = keys;
    while (this.bandEnds.length < keys.length) this.bandEnds.push(new Int32Array(BANDS));
  }

  reserve(length: number): void {
    this.numbers.reserve(length);
    if (this.levels.length < length) this.levels = new Uint8Array(this.numbers.keys.length);
  }

  sort(start: number, end: number, depth = 0): void {
    if (depth === this.keys.length) this.levels.fill(depth + 1, start + 1, end);
    else if (this.load(start, end, this.keys[depth])) this.sortFinite(start, end, depth);
    else this.sortInBands(start, end, depth);
  }

  /** Whether every key is finite. */
  private load(start: number, end: number, { values, valid, descending }: SortKey): boolean {
    const { keys, items } = this.numbers;
    const sign = descending ? -1 : 1;
    let residue = 0;
    for (let i = start; i < end; i++) {
      const key = values[items[i]] * sign;
      keys[i] = key;
      residue += key - key;
    }
    if (valid !== null) for (let i = start; i < end; i++) if (valid[items[i]] === 0) return false;
    return residue === 0;
  }

  private sortFinite(start: number, end: number, depth: number): void {
    this.numbers.sort(start, end);
    const { levels } = this;
    const { keys } = this.numbers;
    const level = depth + 1;
    for (let i = start + 1; i < end; i++) levels[i] = level + +(keys[i] === keys[i - 1]);
    if (level === this.keys.length) return;
    for (let from = start; from < end; ) {
      let to = from + 1;
      while (to < end && levels[to] > level) to++;
      if (to - from > 1) this.sort(from, to, level);
      from = to;
    }
  }

  private sortInBands(start: number, end: number, depth: number): void {
    reached("sort-in-bands");
    const key = this.keys[depth];
    const { items, keys: stash } = this.numbers;
    const ends = this.bandEnds[depth].fill(0);
    for (let i = start; i < end; i++) {
      stash[i] = items[i];
      ends[bandOf(key, items[i])]++;
    }
    toOffsets(ends, BANDS, start);
    for (let i = start; i < end; i++) items[ends[bandOf(key, stash[i] | 0)]++] = stash[i];
    for (let band = 0, from = start; band < BANDS; from = ends[band++]) {
      if (ends[band] === from) continue;
      if (from > start) this.levels[from] = depth + 1;
      this.sort(from, ends[band], band === FINITE ? depth : depth + 1);
    }
  }
}
