// count, sum, avg, min and max per group, straight from the rows: one pass, and nothing is moved.
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { reached } from "../tuning.js";
import type { Mask } from "../vector/masks.js";
import { bytes, floats } from "../vector/memory.js";
import type { Numbers } from "../vector/vector.js";
import { isAbove } from "../window/kernels/extremes.js";
import type { KernelCall } from "../window/tile.js";
import type { Grouping } from "./grouping.js";
import { chunkRowsFor } from "./layout.js";

type Fold = "count" | "sum" | "min" | "max";
const FOLDS: Partial<Record<KernelCall["fn"], Fold>> = {
  count: "count",
  sum: "sum",
  avg: "sum",
  min: "min",
  max: "max",
  boolAnd: "min",
  boolOr: "max",
};

export const canAccumulate = ({ fn, boxed }: KernelCall): boolean => fn in FOLDS && boxed === null;

interface Accumulation extends Grouping {
  readonly fold: Fold;
  readonly values: Float64Array | null;
  readonly seen: Mask;
  /** For each chunk and group, the count and then the value. */
  readonly out: Float64Array;
}

function addCounts(ids: Int32Array, seen: Mask, start: number, end: number, table: Float64Array): void {
  for (let row = start; row < end; row++) table[2 * ids[row]] += seen === null ? 1 : seen[row];
}

function addSums(
  ids: Int32Array,
  values: Float64Array,
  seen: Mask,
  start: number,
  end: number,
  table: Float64Array,
): void {
  for (let row = start; row < end; row++) {
    if (seen !== null && seen[row] === 0) continue;
    const at = 2 * ids[row];
    table[at]++;
    table[at + 1] += values[row];
  }
}

/** With one group the sum stays in a register. */
function addAll(values: Float64Array, seen: Mask, start: number, end: number, table: Float64Array): void {
  let count = 0;
  let sum = 0;
  for (let row = start; row < end; row++) {
    if (seen !== null && seen[row] === 0) continue;
    count++;
    sum += values[row];
  }
  table.set([count, sum]);
}

function addExtremes(
  ids: Int32Array,
  values: Float64Array,
  seen: Mask,
  start: number,
  end: number,
  table: Float64Array,
  greatest: boolean,
): void {
  for (let row = start; row < end; row++) {
    if (seen !== null && seen[row] === 0) continue;
    const at = 2 * ids[row];
    if (table[at]++ === 0 || (greatest ? isAbove(values[row], table[at + 1]) : isAbove(table[at + 1], values[row])))
      table[at + 1] = values[row];
  }
}

export const accumulateChunks = overChunks(
  "accumulate",
  ({ ids, count, fold, values, seen, out }: Accumulation, start, end, chunk) => {
    const table = out.subarray(2 * chunk * count, 2 * (chunk + 1) * count).fill(0);
    if (values === null) addCounts(ids, seen, start, end, table);
    else if (fold === "sum" && count === 1) addAll(values, seen, start, end, table);
    else if (fold === "sum") addSums(ids, values, seen, start, end, table);
    else addExtremes(ids, values, seen, start, end, table, fold === "max");
  },
);

/** A value for each group id. */
export function* accumulate(grouping: Grouping, { fn, args, seen, minPeriods, nullable }: KernelCall): Work<Numbers> {
  reached("accumulate-groups");
  const { ids, count } = grouping;
  const fold = FOLDS[fn] as Fold;
  const chunkRows = chunkRowsFor(grouping);
  const out = floats(2 * count * Math.ceil(ids.length / chunkRows), ids.length);
  yield* performInChunks(
    accumulateChunks,
    { ids, count, fold, values: args[0]?.values ?? null, seen, out },
    ids.length,
    chunkRows,
  );
  const values = floats(count, ids.length);
  const valid = nullable ? bytes(count, ids.length) : null;
  const least = Math.max(minPeriods, fn === "count" ? 0 : 1);
  for (let group = 0; group < count; group++) {
    let rows = 0;
    let value = 0;
    for (let at = 2 * group; at < out.length; at += 2 * count) {
      if (out[at] === 0) continue;
      if (fold === "sum") value += out[at + 1];
      else if (rows === 0 || (fold === "max" ? isAbove(out[at + 1], value) : isAbove(value, out[at + 1])))
        value = out[at + 1];
      rows += out[at];
    }
    values[group] = fn === "count" ? rows : fn === "avg" ? value / rows : value;
    if (valid) valid[group] = rows >= least ? 1 : 0;
  }
  return { values, valid };
}
