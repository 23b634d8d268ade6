import type { Grouping } from "../group/grouping.js";
import { Arranged, type Layout, layOut, rowsBySlot, takeCensus, tileGroups } from "../group/layout.js";
import { addToEach, countFrom } from "../loops/moves.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached } from "../tuning.js";
import { blank, release } from "../vector/memory.js";
import { type SortKey, sortByKeys } from "./row-sorter.js";
import { splitLargePartitions } from "./split.js";

/**
 * The result of one sort. No column is moved to make it: rows map to slots, in which a partition's rows are side by
 * side, and positions in sorted order map to those slots. Both hops keep memory access local.
 */
export interface SortedRows {
  readonly arranged: Arranged;
  /** The slot at each position. Among rows with an equal first key, slots are in input order. */
  readonly order: Int32Array;
  /** 0 where a partition starts; else the first order key (from 1) that differs from the position before. */
  readonly levels: Uint8Array;
  /** Where a huge partition was cut for sorting: the slots before such a position are those of the positions before it. */
  readonly seams?: Int32Array;
}

/** A grouping, and its layout once some operator has needed that. */
export interface Partitioning {
  readonly grouping: Grouping;
  layout?: Layout;
}

interface Sorting {
  readonly keys: readonly SortKey[];
  readonly starts: Int32Array;
  readonly cuts: Int32Array;
  readonly out: Pick<SortedRows, "order" | "levels">;
}

export const sortBuckets: Routine<Sorting> = ({ keys, starts, cuts, out }, task) => {
  const [base, end] = [starts[cuts[task]], starts[cuts[task + 1]]];
  withScratch(end - base, (scratch) => {
    const [rows, levels] = [
      scratch.like(out.order, end - base, base),
      scratch.like(out.levels, end - base, base).fill(1),
    ];
    scratch.fast(countFrom)(0, rows.length, rows);
    markStarts(starts.subarray(cuts[task], cuts[task + 1]), base, levels);
    sortByKeys(scratch, keys, base, end, rows, levels);
    scratch.fast(addToEach)(base, rows.length, rows);
    out.order.set(rows, base);
    out.levels.set(levels, base);
  });
};

function markStarts(starts: Int32Array, base: number, levels: Uint8Array): void {
  for (let i = 0; i < starts.length && starts[i] - base < levels.length; i++) levels[starts[i] - base] = 0;
}

/** A later bucket of a partition starts a new value of the first key, not a new partition. */
function joinBuckets(levels: Uint8Array, starts: Int32Array, firstBucket: Int32Array): void {
  for (let group = 0; group + 1 < firstBucket.length; group++) {
    for (let bucket = firstBucket[group] + 1; bucket < firstBucket[group + 1]; bucket++) {
      if (starts[bucket] > starts[firstBucket[group]] && starts[bucket] < starts[bucket + 1])
        levels[starts[bucket]] = 1;
    }
  }
}

/** `ownsGrouping`: nothing else will read the group ids, so their memory may be used again. */
export function* sortRows(
  partitioning: Partitioning,
  keys: readonly SortKey[],
  ownsGrouping: boolean,
): Work<SortedRows> {
  const { grouping } = partitioning;
  const rows = grouping.ids.length;
  const census = partitioning.layout ? undefined : yield* takeCensus(grouping);
  const partitionStarts = (partitioning.layout ?? (census as Layout & typeof census)).starts;
  const buckets = keys.length > 0 ? yield* splitLargePartitions(grouping, partitionStarts, keys[0]) : undefined;
  if (census && !buckets) partitioning.layout = yield* layOut(grouping, census);
  else if (!buckets) reached("partitioning-shared");
  if (ownsGrouping) release(grouping.ids);
  const { slots, starts } = buckets
    ? yield* layOut(buckets, yield* takeCensus(buckets))
    : (partitioning.layout as Layout);
  if (buckets) release(buckets.ids);

  const arranged = new Arranged(slots);
  yield* arranged.keepOnly(keys.flatMap(({ values, valid }) => [values, valid]));
  const inSlots = keys.map((key) => ({ ...key, values: arranged.of(key.values), valid: arranged.of(key.valid) }));
  const out = { order: blank.ints(rows), levels: blank.bytes(rows) };
  const cuts = tileGroups(starts);
  yield* perform(sortBuckets, { keys: inSlots, starts, cuts, out }, cuts.length - 1, rows);
  if (buckets) joinBuckets(out.levels, starts, buckets.firstBucket);
  return { arranged, ...out, seams: buckets && Int32Array.from(cuts, (bucket) => starts[bucket]) };
}

/** The same order for the rows that a filter kept. O(n): nothing is compared. */
export function keepRows({ arranged, order, levels }: SortedRows, rows: Int32Array): SortedRows {
  reached("ordering-filtered");
  // 0 for a dropped slot, else its new number plus one.
  const renumbered = new Int32Array(order.length);
  for (let i = 0; i < rows.length; i++) renumbered[arranged.slots[rows[i]]] = 1;
  for (let slot = 0, next = 0; slot < renumbered.length; slot++) if (renumbered[slot] !== 0) renumbered[slot] = ++next;
  const slots = blank.ints(rows.length);
  for (let i = 0; i < rows.length; i++) slots[i] = renumbered[arranged.slots[rows[i]]] - 1;
  const kept = { arranged: new Arranged(slots), order: blank.ints(rows.length), levels: blank.bytes(rows.length) };
  for (let position = 0, next = 0, level = 0; position < order.length; position++) {
    level = Math.min(level, levels[position]);
    const slot = renumbered[order[position]];
    if (slot === 0) continue;
    kept.order[next] = slot - 1;
    kept.levels[next++] = level;
    level = 255;
  }
  return kept;
}

/** The row at each position. */
export function rowsInOrder(slots: Int32Array, order: Int32Array): Int32Array {
  const rowAt = rowsBySlot(slots);
  const rows = blank.ints(slots.length);
  for (let position = 0; position < rows.length; position++) rows[position] = rowAt[order[position]];
  return rows;
}
