// count, sum, avg, min and max per group, straight from the rows: one pass, and nothing is moved.

import { isAbove } from "../loops/extremes.js";
import { addAll, addCounts, addExtremes, addSums } from "../loops/groups.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached } from "../tuning.js";
import type { Mask } from "../vector/masks.js";
import { bytes, floats } from "../vector/memory.js";
import type { Numbers } from "../vector/vector.js";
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
  /** `tables` has, for each chunk and group, the count and then the value; `sizes` each chunk's sum of magnitudes. */
  readonly out: { readonly tables: Float64Array; readonly sizes: Float64Array };
}

export const accumulateChunks = overChunks(({ ids, count, fold, values, seen, out }: Accumulation, start, end, chunk) =>
  withScratch(0, (scratch) => {
    const { fast } = scratch;
    let size = 0;
    const table = scratch.floats(2 * count).fill(0);
    scratch.inBlocks(start, end, (part, rows) => {
      const [block, mask] = [part(values), part(seen)];
      if (block === null) fast(addCounts)(part(ids), mask, rows, table);
      else if (fold === "sum" && count === 1) size += fast(addAll)(block, mask, rows, table);
      else if (fold === "sum") size += fast(addSums)(part(ids), block, mask, rows, table);
      else fast(addExtremes)(part(ids), block, mask, fold === "max", rows, table);
    });
    out.tables.set(table, chunk * table.length);
    out.sizes[chunk] = size;
  }),
);

/** A value for each group id. With `exact`, undefined if some sum may have been rounded. */
export function* accumulate(
  grouping: Grouping,
  { fn, args, seen, minPeriods, nullable }: KernelCall,
  exact: boolean,
): Work<Numbers | undefined> {
  reached("accumulate-groups");
  const { ids, count } = grouping;
  const fold = FOLDS[fn] as Fold;
  const chunkRows = chunkRowsFor(grouping);
  const chunks = Math.ceil(ids.length / chunkRows);
  const out = { tables: floats(2 * count * chunks, ids.length), sizes: floats(chunks, ids.length) };
  yield* performInChunks(
    accumulateChunks,
    { ids, count, fold, values: args[0]?.values ?? null, seen, out },
    ids.length,
    chunkRows,
  );
  if (exact && out.sizes.reduce((total, size) => total + size, 0) > Number.MAX_SAFE_INTEGER) return undefined;
  const { tables } = out;
  const values = floats(count, ids.length);
  const valid = nullable ? bytes(count, ids.length) : null;
  const least = Math.max(minPeriods, fn === "count" ? 0 : 1);
  for (let group = 0; group < count; group++) {
    let rows = 0;
    let value = 0;
    for (let at = 2 * group; at < tables.length; at += 2 * count) {
      if (tables[at] === 0) continue;
      if (fold === "sum") value += tables[at + 1];
      else if (rows === 0 || (fold === "max" ? isAbove(tables[at + 1], value) : isAbove(value, tables[at + 1])))
        value = tables[at + 1];
      rows += tables[at];
    }
    values[group] = fn === "count" ? rows : fn === "avg" ? value / rows : value;
    if (valid) valid[group] = rows >= least ? 1 : 0;
  }
  return { values, valid };
}
