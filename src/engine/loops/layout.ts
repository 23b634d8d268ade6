// Putting rows into buckets, and deriving one order from another.
import { type Bytes, bit, type Ints, type int, least, type Shorts } from "./portable.js";
import { nextStart } from "./simd.js";
import { KEY_BINS, SHARE_BITS, TIED } from "./sizes.js";

export function shiftIds(ids: Ints, shift: int, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) out[i] = ids[i] >> shift;
}

/** Gives each row its bucket's next free slot. */
export function takeSlots(buckets: Ints, next: Ints, count: int, slots: Ints): void {
  for (let i = 0; i < count; i++) {
    const bucket = buckets[i];
    const slot = next[bucket];
    next[bucket] = slot + 1;
    slots[i] = slot;
  }
}

/**
 * Spreads the rows of each large bucket over the new buckets from its `firstBucket` on. `bins` has the bin of each row's
 * key, and `shares` the share of all keys before each bin, in parts of 2^SHARE_BITS.
 */
export function splitBuckets(
  buckets: Ints,
  bins: Ints,
  shares: Ints,
  firstBucket: Ints,
  count: int,
  out: Shorts,
): void {
  for (let i = 0; i < count; i++) {
    const bucket = buckets[i];
    const first = firstBucket[bucket];
    out[i] = first + ((shares[bins[i]] * (firstBucket[bucket + 1] - first)) >> SHARE_BITS);
  }
}

/** Of the ids that share a bucket, only the `largest` is spread. Lesser ids get the first bin, and greater ones a bin after the last. */
export function binOtherIds(ids: Ints, shift: int, largest: Ints, count: int, bins: Ints): void {
  for (let i = 0; i < count; i++) {
    const spread = largest[ids[i] >> shift];
    bins[i] = (bins[i] & -bit(ids[i] === spread)) | (KEY_BINS & -bit(ids[i] > spread));
  }
}

/** Numbers the runs of ties from `before + 1`, and returns the last number. */
export function numberRuns(levels: Bytes, before: int, count: int, out: Ints): int {
  let run = before;
  for (let i = 0; i < count; i++) {
    run += bit(levels[i] !== TIED);
    out[i] = run;
  }
  return run;
}

/** Drops the positions whose slot is not kept. `before` has the number of kept slots before each slot. */
export function keepPositions(
  order: Ints | null,
  levels: Bytes,
  before: Ints,
  count: int,
  keptOrder: Ints,
  keptLevels: Bytes,
): void {
  let next = 0;
  let level = 0;
  for (let position = 0; position < count; position++) {
    const slot = order === null ? position : order[position];
    level = least(level, levels[position]);
    if (before[slot] === before[slot + 1]) continue;
    keptOrder[next] = before[slot];
    keptLevels[next++] = level;
    level = TIED;
  }
}

/**
 * Copies the whole partitions from `first` up to `last`, with each one's groups of peers mirrored if `reversed`.
 * The new levels are 0 where a partition starts, and 1 where a group of peers does.
 */
export function regroupPeers(
  order: Ints | null,
  levels: Bytes,
  first: int,
  last: int,
  partitionLevel: int,
  peerLevel: int,
  reversed: boolean,
  newOrder: Ints,
  newLevels: Bytes,
): void {
  for (let start = first, end = 0; start < last; start = end) {
    end = nextStart(levels, start + 1, last, partitionLevel);
    for (let from = start, to = 0; from < end; from = to) {
      to = nextStart(levels, from + 1, end, peerLevel);
      const shift = reversed ? start + end - to - from : 0;
      for (let i = from; i < to; i++) {
        newOrder[i + shift] = order === null ? i : order[i];
        newLevels[i + shift] = i === from ? 1 : TIED;
      }
    }
    newLevels[start] = 0;
  }
}

/** Turns each chunk's count per bucket into the slot at which its rows start, and writes where each bucket starts. */
export function toChunkOffsets(counts: Ints, buckets: int, length: int, starts: Ints): void {
  let next = 0;
  for (let bucket = 0; bucket < buckets; bucket++) {
    for (let at = bucket; at < length; at += buckets) {
      const rows = counts[at];
      counts[at] = next;
      next += rows;
    }
    starts[bucket + 1] = next;
  }
}

/** Writes the positions from `start` up to `end` of the same `count` rows in reverse. */
export function reverseOrder(
  order: Ints | null,
  levels: Bytes,
  count: int,
  start: int,
  end: int,
  newOrder: Ints,
  newLevels: Bytes,
): void {
  for (let i = start; i < end; i++) {
    newOrder[i] = order === null ? count - 1 - i : order[count - 1 - i];
    newLevels[i] = i === 0 ? 0 : levels[count - i];
  }
}
