// The best N rows of each group without a sort. Most rows fail one comparison with their group's worst so far.

import type { TopStep } from "../../../plan/logical.js";
import { markContenders } from "../loops/groups.js";
import type { SortKey } from "../sort/row-sorter.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { rowsIn } from "../vector/masks.js";
import { blank, floats, ints } from "../vector/memory.js";
import type { Grouping } from "./grouping.js";
import { chunkRowsFor, takeCensus } from "./layout.js";

function compareRows(keys: readonly SortKey[], a: number, b: number): number {
  for (let index = 0; index < keys.length; index++) {
    const { values, valid, descending, nullsFirst } = keys[index];
    if (valid !== null && (valid[a] === 0 || valid[b] === 0)) {
      if (valid[a] !== valid[b]) return nullsFirst ? valid[a] - valid[b] : valid[b] - valid[a];
      continue;
    }
    const x = values[a];
    const y = values[b];
    const order = x < y ? -1 : x > y ? 1 : +Number.isNaN(x) - +Number.isNaN(y);
    if (order !== 0) return descending ? -order : order;
  }
  return 0;
}

/** Room for N rows in every group where that is little, or else for as many as each group has. */
function* listStarts(grouping: Grouping, count: number): Work<Int32Array> {
  const sizes = grouping.count * count > grouping.ids.length ? (yield* takeCensus(grouping)).starts : null;
  const starts = new Int32Array(grouping.count + 1);
  for (let group = 0; group < grouping.count; group++) {
    starts[group + 1] = starts[group] + (sizes ? Math.min(count, sizes[group + 1] - sizes[group]) : count);
  }
  return starts;
}

interface Contest {
  readonly ids: Int32Array;
  readonly key: SortKey;
  readonly worst: Float64Array;
  readonly out: Uint8Array;
}

export const findContenders = overChunks(({ ids, key, worst, out }: Contest, start, end) =>
  withScratch(0, (scratch) => {
    const table = scratch.copyOf(worst);
    scratch.inBlocks(start, end, (part, rows, from) => {
      const marks = scratch.like(out, rows, from);
      const [values, valid] = [part(key.values), part(key.valid)];
      scratch.fast(markContenders)(part(ids), values, valid, key.descending ? -1 : 1, table, rows, marks);
      out.set(marks, from);
    });
  }),
);

/** A ranked list of at most N rows for each group. For `denseRank` it holds one row of each distinct key. */
class Leaders {
  readonly #grouping: Grouping;
  readonly #keys: readonly SortKey[];
  readonly #step: TopStep;
  readonly #starts: Int32Array;
  readonly #sizes: Int32Array;
  readonly #rows: Int32Array;
  /** The first key, in ascending terms, of the last row of each full list. A row beyond it cannot enter. */
  readonly #worst: Float64Array;

  constructor(grouping: Grouping, keys: readonly SortKey[], step: TopStep, starts: Int32Array) {
    this.#grouping = grouping;
    this.#keys = keys;
    this.#step = step;
    this.#starts = starts;
    this.#sizes = new Int32Array(grouping.count);
    this.#rows = new Int32Array(starts[grouping.count]);
    this.#worst = floats(grouping.count, grouping.ids.length).fill(Infinity);
  }

  /** The rows from `start` up to `end`, counted from `start`, that the present leaders do not rule out. */
  *contenders(start: number, end: number): Work<Int32Array> {
    const [first] = this.#keys;
    const key = {
      ...first,
      values: first.values.subarray(start, end),
      valid: first.valid?.subarray(start, end) ?? null,
    };
    const out = blank.bytes(end - start);
    const contest = { ids: this.#grouping.ids.subarray(start, end), key, worst: this.#worst, out };
    yield* performInChunks(findContenders, contest, end - start, chunkRowsFor(this.#grouping));
    return rowsIn(out);
  }

  /** Every group's leaders, in rank order. */
  all(): number[] {
    const all: number[] = [];
    for (let group = 0; group < this.#sizes.length; group++) {
      for (let place = 0; place < this.#sizes[group]; place++) all.push(this.#rows[this.#starts[group] + place]);
    }
    return all;
  }

  /** How many leaders of its group come before the row. */
  placeOf(row: number): number {
    const rows = this.#rows;
    const keys = this.#keys;
    const start = this.#starts[this.#grouping.ids[row]];
    const byRow = this.#step.fn === "rowNumber";
    let low = 0;
    for (let high = this.#sizes[this.#grouping.ids[row]]; low < high; ) {
      const middle = (low + high) >> 1;
      const other = rows[start + middle];
      if ((compareRows(keys, other, row) || (byRow ? other - row : 0)) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  offer(row: number): void {
    const rows = this.#rows;
    const step = this.#step;
    const worst = this.#worst;
    const { values, valid, descending } = this.#keys[0];
    const sign = descending ? -1 : 1;
    const group = this.#grouping.ids[row];
    if (values[row] * sign > worst[group] && (valid === null || valid[row] !== 0)) return;
    const start = this.#starts[group];
    const size = this.#sizes[group];
    const place = this.placeOf(row);
    if (place >= step.count) return;
    if (step.fn === "denseRank" && place < size && compareRows(this.#keys, rows[start + place], row) === 0) return;
    const last = start + Math.min(size, step.count - 1);
    if (last - start - place > 16) rows.copyWithin(start + place + 1, start + place, last);
    else for (let to = last; to > start + place; to--) rows[to] = rows[to - 1];
    rows[start + place] = row;
    this.#sizes[group] = last - start + 1;
    if (size + 1 >= step.count && (valid === null || valid[rows[last]] !== 0)) worst[group] = values[rows[last]] * sign;
  }

  offerAll(base: number, rows: Int32Array, backwards: boolean): void {
    for (let i = 0; i < rows.length; i++) this.offer(base + rows[backwards ? rows.length - 1 - i : i]);
  }
}

export interface Picked {
  readonly rows: Int32Array;
  readonly ranks: Float64Array;
}

export function* pickTop(grouping: Grouping, keys: readonly SortKey[], step: TopStep): Work<Picked> {
  reached("top-without-sort");
  const total = step.count === 0 ? 0 : grouping.ids.length;
  const leaders = new Leaders(grouping, keys, step, yield* listStarts(grouping, step.count));
  // Where rows get better towards the end, as the latest of a time series do, every one would enter in turn.
  const backwards = total > 0 && compareRows(keys, total - 1, 0) < 0;
  // Rounds of growing size: the leaders of each rule out most rows of the next, on all threads.
  for (let done = 0, next = 0; done < total; done = next) {
    next = Math.min(Math.max(4 * done, tuning.tileRows), done + 16 * tuning.chunkRows, total);
    const [start, end] = backwards ? [total - next, total - done] : [done, next];
    leaders.offerAll(start, yield* leaders.contenders(start, end), backwards);
  }
  const found =
    step.fn === "rowNumber"
      ? Int32Array.from(leaders.all())
      : (yield* leaders.contenders(0, total)).filter((row) => leaders.placeOf(row) < step.count);
  if (!step.sorted) found.sort();
  const picked = { rows: ints(found.length), ranks: floats(found.length) };
  picked.rows.set(found);
  for (let i = 0; i < found.length; i++) picked.ranks[i] = leaders.placeOf(found[i]) + 1;
  return picked;
}
