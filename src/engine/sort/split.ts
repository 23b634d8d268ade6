// A partition too large for the cache, or for one thread, is cut into ranges of its first key, which sort separately.

import type { Grouping } from "../group/grouping.js";
import { KEY_CELLS } from "../loops/sizes.js";
import { cellOfKey, toBuckets } from "../loops/sort-keys.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { blank, ints } from "../vector/memory.js";
import type { SortKey } from "./row-sorter.js";

const SAMPLES = 4096;

/** Maps a key to the share of rows that sort before it, as far as a sample tells. It never decreases. */
interface Quantiles {
  readonly min: number;
  readonly scale: number;
  readonly shares: Float64Array;
}

function sampleQuantiles({ values, valid, descending }: SortKey): Quantiles {
  const step = Math.max(1, Math.floor(values.length / SAMPLES));
  const sample: number[] = [];
  for (let row = 0; row < values.length; row += step) {
    if (valid?.[row] !== 0 && Number.isFinite(values[row])) sample.push(descending ? -values[row] : values[row]);
  }
  const sorted = Float64Array.from(sample).sort();
  // Outliers would squeeze everything else into one cell.
  const trim = sorted.length >> 7;
  const min = sorted[trim] ?? 0;
  const scale = KEY_CELLS / (sorted[sorted.length - 1 - trim] - min);
  const quantiles = { min, scale: scale > 0 && scale < Infinity ? scale : 1, shares: new Float64Array(KEY_CELLS + 1) };
  const { shares } = quantiles;
  for (const key of sorted) shares[cellOfKey(key, min, quantiles.scale) + 1]++;
  for (let cell = 1; cell <= KEY_CELLS; cell++) shares[cell] += shares[cell - 1];
  for (let cell = 0; cell <= KEY_CELLS; cell++) shares[cell] /= sorted.length + 1;
  return quantiles;
}

interface Splitting extends Quantiles {
  readonly ids: Int32Array;
  readonly firstBucket: Int32Array;
  readonly key: SortKey;
  readonly out: Int32Array;
}

export const assignBuckets = overChunks(({ ids, firstBucket, key, min, scale, shares, out }: Splitting, start, end) =>
  withScratch(0, (scratch) => {
    const [table, firsts] = [scratch.copyOf(shares), scratch.copyOf(firstBucket)];
    scratch.inBlocks(start, end, (part, rows, from) => {
      const [sign, block] = [key.descending ? -1 : 1, part(ids)];
      scratch.fast(toBuckets)(
        part(key.values),
        part(key.valid),
        sign,
        key.nullsFirst,
        min,
        scale,
        table,
        firsts,
        rows,
        block,
      );
      out.set(block, from);
    });
  }),
);

export interface Buckets extends Grouping {
  /** Partition p has the buckets from `firstBucket[p]` up to `firstBucket[p + 1]`. */
  readonly firstBucket: Int32Array;
}

/** Undefined when no partition is large. Equal keys always share a bucket. */
export function* splitLargePartitions(
  { ids, count }: Grouping,
  starts: Int32Array,
  key: SortKey,
): Work<Buckets | undefined> {
  let large = 0;
  while (large < count && starts[large + 1] - starts[large] <= tuning.splitRows) large++;
  if (large === count) return undefined;
  reached("split-partition");
  const bucketRows = Math.max(2 * tuning.tileRows, ids.length >> 9);
  const firstBucket = ints(count + 1, ids.length);
  for (let group = 0; group < count; group++) {
    const rows = starts[group + 1] - starts[group];
    firstBucket[group + 1] = firstBucket[group] + (rows > tuning.splitRows ? Math.ceil(rows / bucketRows) : 1);
  }
  const out = blank.ints(ids.length);
  yield* performInChunks(assignBuckets, { ids, firstBucket, key, ...sampleQuantiles(key), out }, ids.length);
  return { ids: out, count: firstBucket[count], firstBucket };
}
