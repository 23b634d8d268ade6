import { reached, tuning } from "../tuning.js";
import type { Numbers } from "../vector/vector.js";
import { CAPACITY, MOST_ROUNDS, sortFinite } from "./radix.js";

/** A column whose numbers are in the order of its cells. */
export interface SortKey extends Numbers {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export const ascendingKey = (values: Float64Array): SortKey => ({
  values,
  valid: null,
  descending: false,
  nullsFirst: true,
});

/** The first position from `from` whose level is at most `level`, or `end`. */
export function nextStart(levels: Uint8Array, from: number, end: number, level: number): number {
  let position = from;
  while (position < end && levels[position] > level) position++;
  return position;
}

export function countFrom(rows: Int32Array, start: number, end: number): void {
  for (let i = start; i < end; i++) rows[i] = i;
}

function hasNull(valid: Uint8Array, rows: Int32Array, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (valid[rows[i]] === 0) return true;
  return false;
}

/** Null, NaN and an infinity may each come before the finite keys, and likewise after them. */
const SPECIAL_BANDS = 3;
const MOST_RANGES = 256;

/** Cuts the finite keys into `ranges` bands of equal width, from `min`. Halved keys keep the width finite. */
interface Bands {
  readonly ranges: number;
  readonly min: number;
  readonly width: number;
}

const ONE_RANGE: Bands = { ranges: 1, min: 0, width: Infinity };

function bandOf(
  { values, valid, descending, nullsFirst }: SortKey,
  row: number,
  { ranges, min, width }: Bands,
): number {
  if (valid !== null && valid[row] === 0) return nullsFirst ? 0 : ranges + 2 * SPECIAL_BANDS - 1;
  const key = descending ? -values[row] : values[row];
  if (Number.isFinite(key)) return SPECIAL_BANDS + (Math.min(((key / 2 - min / 2) / width) * ranges, ranges - 1) | 0);
  const distance = Number.isNaN(key) ? 2 : 1;
  return (Number.isNaN(key) ? descending : key < 0) ? SPECIAL_BANDS - distance : SPECIAL_BANDS + ranges - 1 + distance;
}

function finiteRange({ values, valid, descending }: SortKey, rows: Int32Array): [min: number, max: number] {
  let min = Infinity;
  let max = -Infinity;
  for (let i = 0; i < rows.length; i++) {
    const key = descending ? -values[rows[i]] : values[rows[i]];
    if (!Number.isFinite(key) || (valid !== null && valid[rows[i]] === 0)) continue;
    if (key < min) min = key;
    if (key > max) max = key;
  }
  return [min, max];
}

/**
 * Stably sorts ranges of `rows` by several keys, a key at a time: each later key sorts only the ties of the one
 * before. `levels[i]` then tells how row i differs from the row before it: on key `level` (from 1), or, past the
 * last key, not at all. The level of a range's first row is left to the caller.
 */
export class RowSorter {
  private readonly capacity = Math.min(CAPACITY, tuning.splitRows);
  private stash = new Int32Array(0);

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly rows: Int32Array,
    private readonly levels: Uint8Array,
  ) {}

  sort(start: number, end: number, depth = 0, round = 0): void {
    if (end - start < 2) return;
    const { keys, rows, levels } = this;
    if (depth === keys.length) {
      levels.fill(depth + 1, start + 1, end);
      return;
    }
    const { values, valid, descending } = keys[depth];
    const fits = end - start <= this.capacity && (valid === null || !hasNull(valid, rows, start, end));
    if (!(fits && sortFinite(values, descending ? -1 : 1, rows, levels, start, end, depth + 1)))
      this.sortInBands(start, end, depth, round);
    else if (depth + 1 < keys.length) this.sortTies(start, end, depth + 1);
  }

  private sortTies(start: number, end: number, level: number): void {
    for (let from = start, to = 0; from < end; from = to) {
      to = nextStart(this.levels, from + 1, end, level);
      if (to - from > 1) this.sort(from, to, level);
    }
  }

  /** Sets apart the keys that cannot be scaled, and cuts a range too long for the radix sort into ranges of keys. */
  private sortInBands(start: number, end: number, depth: number, round: number): void {
    const key = this.keys[depth];
    const isLong = end - start > this.capacity;
    reached(isLong ? "sort-long-run" : "sort-in-bands");
    const [min, max] = isLong ? finiteRange(key, this.rows.subarray(start, end)) : [0, 0];
    const width = max / 2 - min / 2;
    const bands = width > 0 ? { ranges: MOST_RANGES, min, width } : ONE_RANGE;
    const ends = this.distribute(start, end, key, bands);
    for (let band = 0, from = start; band < ends.length; from = ends[band++]) {
      const to = ends[band];
      if (to === from) continue;
      if (from > start) this.levels[from] = depth + 1;
      const allTied = band < SPECIAL_BANDS || band >= SPECIAL_BANDS + bands.ranges || (isLong && min === max);
      if (allTied) this.sort(from, to, depth + 1);
      else if (round < MOST_ROUNDS || to - from <= this.capacity) this.sort(from, to, depth, round + 1);
      else this.sortByComparison(from, to, depth);
    }
  }

  /** Gives where each band ends. */
  private distribute(start: number, end: number, key: SortKey, bands: Bands): number[] {
    if (this.stash.length < end - start) this.stash = new Int32Array(2 * (end - start));
    const { rows, stash } = this;
    const next = new Array<number>(bands.ranges + 2 * SPECIAL_BANDS).fill(0);
    for (let i = start; i < end; i++) {
      stash[i - start] = rows[i];
      next[bandOf(key, rows[i], bands)]++;
    }
    for (let band = 0, offset = start; band < next.length; band++) {
      offset += next[band];
      next[band] = offset - next[band];
    }
    for (let i = 0; i < end - start; i++) rows[next[bandOf(key, stash[i], bands)]++] = stash[i];
    return next;
  }

  /** For a long range of finite keys that cutting does not shorten. */
  private sortByComparison(start: number, end: number, depth: number): void {
    const { rows, levels } = this;
    const { values, descending } = this.keys[depth];
    const sorted = Array.from(rows.subarray(start, end)).sort((a, b) =>
      descending ? values[b] - values[a] : values[a] - values[b],
    );
    rows.set(sorted, start);
    for (let i = start + 1; i < end; i++) levels[i] = depth + 1 + +(values[rows[i]] === values[rows[i - 1]]);
    this.sortTies(start, end, depth + 1);
  }
}
