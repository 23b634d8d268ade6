// Decides which bucket each row goes to. A bucket is sorted on its own, in cache, and the buckets are in sorted order.
//
// A bucket is usually one group. Where there are very many groups, neighbouring ids share a bucket. A group too large
// for the cache, or for one thread, is split over several buckets by its first key; equal keys always share a bucket.
import { type Grouping, readIds } from "../keys/grouping.js";
import type { Key } from "../keys/key.js";
import { KEY_BINS } from "../loops/sizes.js";
import { binOfKey } from "../loops/words.js";
import type { Allocator } from "../runtime/allocator.js";
import type { Scratch } from "../runtime/scratch.js";
import { reached, tuning } from "../tuning.js";
import { maskedDoubles, readDoubles } from "../vector/blocks.js";
import { numberAt } from "../vector/storage.js";

/** Maps a key to the share of rows that sort before it, as far as a sample tells. It never decreases. */
interface Quantiles {
  readonly min: number;
  readonly scale: number;
  readonly shares: Float64Array;
}

/** See `splitBuckets` in `loops/layout.ts`. */
interface Split extends Quantiles {
  readonly key: Key;
  readonly firstBucket: Int32Array;
  readonly largest: Int32Array;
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
  const { loops } = scratch;
  const ids = readIds(scratch, grouping, from, to);
  if (shift === 0 && !split) return ids;
  const out = scratch.ints(ids.length);
  if (split) {
    const { key, min, scale, shares, firstBucket, largest } = split;
    const keyShares = scratch.floats(ids.length);
    const keys = readDoubles(scratch, key.values.storage, from, to);
    loops.shareOfKeys(keys, key.descending ? -1 : 1, min, scale, shares, ids.length, keyShares);
    const withNulls = maskedDoubles(
      scratch,
      keyShares,
      scratch.near(key.values.valid, from, to),
      key.nullsFirst ? 0 : 1,
    );
    loops.splitBuckets(ids, shift, withNulls, firstBucket, largest, ids.length, out);
  } else loops.shiftIds(ids, shift, ids.length, out);
  return out;
}

const SAMPLES = 4096;

function sampleRows(rows: number): number[] {
  const count = Math.min(rows, SAMPLES);
  // Uneven gaps, so that a pattern in the rows cannot line up with the sample.
  return Array.from({ length: count }, (_, index) => Math.floor(((index + ((index * 0.618) % 1)) * rows) / count));
}

function sampleQuantiles(
  { values: { storage, valid }, descending }: Key,
  rows: readonly number[],
  shares: Float64Array,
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
  for (let bin = 0; bin <= KEY_BINS; bin++) shares[bin] /= sorted.length + 1;
  return { min, scale, shares };
}

/** Splits each bucket that is too large. `starts` has where the unsplit ones start. Undefined if none is. */
export function splitLargeBuckets(
  allocator: Allocator,
  buckets: Buckets,
  starts: Int32Array,
  key: Key,
): Buckets | undefined {
  const { grouping, shift, count } = buckets;
  const sizeOf = (bucket: number): number => starts[bucket + 1] - starts[bucket];
  if (!starts.some((_, bucket) => sizeOf(bucket) > tuning.splitRows)) return undefined;
  reached("split-partition");
  const bucketRows = Math.max(2 * tuning.tileRows, (2 * grouping.rows) / tuning.mostBuckets);
  const firstBucket = allocator.zeroed(allocator.ints(count + 1));
  for (let bucket = 0; bucket < count; bucket++)
    firstBucket[bucket + 1] =
      firstBucket[bucket] + (sizeOf(bucket) > tuning.splitRows ? Math.ceil(sizeOf(bucket) / bucketRows) : 1);

  const sample = sampleRows(grouping.rows);
  const largest = allocator.filledInts(count, 0, 1 << shift);
  const timesSeen = new Map<number, number>();
  for (const row of sample) {
    const id = grouping.ids?.[row] ?? 0;
    const times = (timesSeen.get(id) ?? 0) + 1;
    timesSeen.set(id, times);
    if (times > (timesSeen.get(largest[id >> shift]) ?? 0)) largest[id >> shift] = id;
  }
  const quantiles = sampleQuantiles(key, sample, allocator.filledFloats(KEY_BINS + 1, 0));
  return { grouping, shift, split: { key, firstBucket, largest, ...quantiles }, count: firstBucket[count] };
}
