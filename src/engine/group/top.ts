// The best N rows of each group without a sort. Most rows fail one comparison with their group's worst so far.
import type { TopStep } from "../../../plan/logical.js";
import type { SortKey } from "../sort/row-sorter.js";
import type { Work } from "../threads/job.js";
import { reached, tuning } from "../tuning.js";
import { floats, ints } from "../vector/memory.js";
import type { Grouping } from "./grouping.js";
import { takeCensus } from "./layout.js";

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

/** A ranked list of at most N rows for each group. For `denseRank` it holds one row of each distinct key. */
class Leaders {
  private readonly starts: Int32Array;
  private readonly sizes: Int32Array;
  readonly rows: Int32Array;
  /** The first key, in ascending terms, of the last row of each full list. A row beyond it cannot enter. */
  private readonly worst: Float64Array;

  constructor(
    private readonly ids: Int32Array,
    private readonly keys: readonly SortKey[],
    private readonly step: TopStep,
    groupStarts: Int32Array,
  ) {
    const groups = groupStarts.length - 1;
    this.starts = new Int32Array(groups + 1);
    for (let group = 0; group < groups; group++) {
      this.starts[group + 1] = this.starts[group] + Math.min(step.count, groupStarts[group + 1] - groupStarts[group]);
    }
    this.sizes = new Int32Array(groups);
    this.rows = new Int32Array(this.starts[groups]);
    this.worst = new Float64Array(groups).fill(Infinity);
  }

  /** Calls `visit` for the rows that may be among the leaders, going from `from` towards `to`. */
  scan(from: number, to: number, visit: (row: number) => void): void {
    const { ids, worst } = this;
    const [{ values, valid, descending }] = this.keys;
    const sign = descending ? -1 : 1;
    const stride = from < to ? 1 : -1;
    for (let row = from; row !== to; row += stride) {
      if (!(values[row] * sign > worst[ids[row]]) || (valid !== null && valid[row] === 0)) visit(row);
    }
  }

  /** How many leaders of its group come before the row. */
  placeOf(row: number): number {
    const { rows, keys } = this;
    const start = this.starts[this.ids[row]];
    const byRow = this.step.fn === "rowNumber";
    let low = 0;
    for (let high = this.sizes[this.ids[row]]; low < high; ) {
      const middle = (low + high) >> 1;
      const other = rows[start + middle];
      if ((compareRows(keys, other, row) || (byRow ? other - row : 0)) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  readonly offer = (row: number): void => {
    const { rows, step } = this;
    const group = this.ids[row];
    const start = this.starts[group];
    const size = this.sizes[group];
    const place = this.placeOf(row);
    if (place >= step.count) return;
    if (step.fn === "denseRank" && place < size && compareRows(this.keys, rows[start + place], row) === 0) return;
    const last = start + Math.min(size, step.count - 1);
    if (last - start - place > 16) rows.copyWithin(start + place + 1, start + place, last);
    else for (let to = last; to > start + place; to--) rows[to] = rows[to - 1];
    rows[start + place] = row;
    this.sizes[group] = last - start + 1;
    const [{ values, valid, descending }] = this.keys;
    if (size + 1 >= step.count && valid?.[rows[last]] !== 0)
      this.worst[group] = descending ? -values[rows[last]] : values[rows[last]];
  };
}

export interface Picked {
  readonly rows: Int32Array;
  readonly ranks: Float64Array;
}

export function* pickTop(grouping: Grouping, keys: readonly SortKey[], step: TopStep): Work<Picked> {
  reached("top-without-sort");
  const total = step.count === 0 ? 0 : grouping.ids.length;
  const leaders = new Leaders(grouping.ids, keys, step, (yield* takeCensus(grouping)).starts);
  // Where rows get better towards the end, as the latest of a time series do, every one would enter in turn.
  const backwards = total > 0 && compareRows(keys, total - 1, 0) < 0;
  for (let done = 0; done < total; done += tuning.chunkRows) {
    const next = Math.min(done + tuning.chunkRows, total);
    leaders.scan(backwards ? total - 1 - done : done, backwards ? total - 1 - next : next, leaders.offer);
    yield;
  }
  const found: number[] = [];
  if (step.fn === "rowNumber") {
    const kept = total === 0 ? [] : step.sorted ? leaders.rows : leaders.rows.toSorted();
    for (const row of kept) found.push(row);
  } else leaders.scan(0, total, (row) => leaders.placeOf(row) < step.count && found.push(row));
  const picked = { rows: ints(found.length), ranks: floats(found.length) };
  picked.rows.set(found);
  for (let i = 0; i < found.length; i++) picked.ranks[i] = leaders.placeOf(found[i]) + 1;
  return picked;
}
