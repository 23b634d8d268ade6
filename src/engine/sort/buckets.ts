// Decides which bucket each row goes to. A bucket is sorted on its own, in cache, and the buckets are in sorted order.
//
// A bucket is usually one group. Where there are very many groups, neighbouring ids share a bucket. A group too large
// for the cache, or for one thread, is split over several buckets by its first key; equal keys always share a bucket.
import { type Grouping, readIds } from "../keys/grouping.js";
import type { Key } from "../keys/key.js";
import { KEY_BINS, SHARE_BITS } from "../loops/sizes.js";
import { binOfKey } from "../loops/words.js";
import { defineBlockwise, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { reached, tuning } from "../tuning.js";
import { readCodes, readDoubles } from "../vector/blocks.js";
import { numberAt } from "../vector/storage.js";

interface Split {
  /** Each row's bucket. */
  readonly buckets: Uint16Array;
  /** What was bucket b before the split is now those from `firstBucket[b]` up to `firstBucket[b + 1]`. */
  readonly firstBucket: Int32Array;
}

export interface Buckets {
  readonly grouping: Grouping;
  /** The ids with equal `id >> shift` share their buckets. */
  readonly shift: number;
  readonly split: Split | null;
  readonly count: number;
}

export function bucketsOfGroups(grouping: Grouping): Buckets {
  let shift = 0;
  while ((grouping.count - 1) >> shift >= tuning.mostBuckets) shift++;
  if (shift > 0) reached("groups-share-buckets");
  return { grouping, shift, split: null, count: ((grouping.count - 1) >> shift) + 1 };
}

export function readBuckets(
  scratch: Scratch,
  { grouping, shift, split }: Buckets,
  from: number,
  to: number,
): Int32Array {
  if (split) return readCodes(scratch, split.buckets, from, to);
  const ids = readIds(scratch, grouping, from, to);
  if (shift === 0) return ids;
  const out = scratch.ints(ids.length);
  scratch.loops.shiftIds(ids, shift, ids.length, out);
  return out;
}

/** Maps a key's bin to the share of rows that sort before it, as far as a sample tells. It never decreases. */
interface Quantiles {
  readonly min: number;
  readonly scale: number;
  readonly shares: Int32Array;
}

/** See `splitBuckets` in `loops/layout.ts`. */
interface Splitting extends Quantiles {
  readonly unsplit: Buckets;
  readonly key: Key;
  readonly firstBucket: Int32Array;
  readonly largest: Int32Array;
  readonly out: Uint16Array;
}

const assignBuckets = defineBlockwise<Splitting>(
  "assignBuckets",
  ({ unsplit, key, min, scale, shares, firstBucket, largest, out }, from, to, scratch) => {
    const { loops } = scratch;
    const { storage, valid } = key.values;
    const bins = scratch.ints(to - from);
    loops.binsOfKeys(readDoubles(scratch, storage, from, to), key.descending ? -1 : 1, min, scale, bins.length, bins);
    if (valid)
      loops.replaceNulls(bins, scratch.near(valid, from, to), key.nullsFirst ? 0 : KEY_BINS - 1, bins.length, bins);
    const { grouping, shift } = unsplit;
    if (shift > 0) loops.binOtherIds(readIds(scratch, grouping, from, to), shift, largest, bins.length, bins);
    const buckets = readBuckets(scratch, unsplit, from, to);
    loops.splitBuckets(buckets, bins, shares, firstBucket, bins.length, out.subarray(from));
  },
);

const SAMPLES = 4096;

function sampleRows(rows: number): number[] {
  const count = Math.min(rows, SAMPLES);
  // Uneven gaps, so that a pattern in the rows cannot line up with the sample.
  return Array.from({ length: count }, (_, index) => Math.floor(((index + ((index * 0.618) % 1)) * rows) / count));
}

function sampleQuantiles(
  { values: { storage, valid }, descending }: Key,
  rows: readonly number[],
  shares: Int32Array,
): Quantiles {
  const keys = rows
    .filter((row) => valid?.[row] !== 0)
    .map((row) => Number(numberAt(storage, row)) * (descending ? -1 : 1));
  const sorted = Float64Array.from(keys.filter(Number.isFinite)).sort();
  // Outliers would squeeze everything else into one bin.
  const trim = sorted.length >> 7;
  const min = sorted[trim] ?? 0;
  const spread = KEY_BINS / (sorted[sorted.length - 1 - trim] - min);
  const scale = spread > 0 && spread < Infinity ? spread : 1;
  for (const key of sorted) shares[binOfKey(key, min, scale) + 1]++;
  for (let bin = 1; bin <= KEY_BINS; bin++) shares[bin] += shares[bin - 1];
  for (let bin = 0; bin <= KEY_BINS; bin++) shares[bin] = (shares[bin] * 2 ** SHARE_BITS) / (sorted.length + 1);
  return { min, scale, shares };
}

/** Splits each bucket that is too large. `starts` has where the unsplit ones start. Undefined if none is. */
export function* splitLargeBuckets(
  runtime: Runtime,
  buckets: Buckets,
  starts: Int32Array,
  key: Key,
): Work<Buckets | undefined> {
  const { grouping, shift, count } = buckets;
  const sizeOf = (bucket: number): number => starts[bucket + 1] - starts[bucket];
  if (!starts.some((_, bucket) => sizeOf(bucket) > tuning.splitRows)) return undefined;
  reached("split-partition");
  const bucketRows = Math.max(2 * tuning.tileRows, (2 * grouping.rows) / tuning.mostBuckets);
  const firstBucket = runtime.zeroed(runtime.ints(count + 1));
  for (let bucket = 0; bucket < count; bucket++)
    firstBucket[bucket + 1] =
      firstBucket[bucket] + (sizeOf(bucket) > tuning.splitRows ? Math.ceil(sizeOf(bucket) / bucketRows) : 1);

  const sample = sampleRows(grouping.rows);
  const largest = runtime.filledInts(count, 0, 1 << shift);
  const timesSeen = new Map<number, number>();
  for (const row of sample) {
    const id = grouping.ids?.[row] ?? 0;
    const times = (timesSeen.get(id) ?? 0) + 1;
    timesSeen.set(id, times);
    if (times > (timesSeen.get(largest[id >> shift]) ?? 0)) largest[id >> shift] = id;
  }
  const quantiles = sampleQuantiles(key, sample, runtime.filledInts(KEY_BINS + 1, 0));
  const out = runtime.array<Uint16Array>(Uint16Array, grouping.rows);
  yield* performInChunks(
    assignBuckets,
    { unsplit: buckets, key, firstBucket, largest, ...quantiles, out },
    grouping.rows,
  );
  return { grouping, shift, split: { buckets: out, firstBucket }, count: firstBucket[count] };
}
