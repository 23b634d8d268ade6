// Cuts the range of a key into equal bins, in the key's order, and tells from a sample how the rows are spread over them.
import { type Key, readWords } from "../keys/key.js";
import { KEY_BINS, SHARE_BITS } from "../loops/sizes.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { readDoubles } from "../vector/blocks.js";
import { takeRows } from "../vector/move.js";

interface Binning {
  readonly key: Key;
  /** The least and the greatest of most rows' words, or for a key that is not whole, of their numbers in sort order. */
  readonly min: number;
  readonly max: number;
}

export interface KeyBins extends Binning {
  /** The share of the rows before each bin and after the last, in parts of 2^SHARE_BITS. It never decreases. */
  readonly shares: Int32Array;
}

export function readBins(scratch: Scratch, { key, min, max }: Binning, from: number, to: number): Int32Array {
  const { loops } = scratch;
  const { storage, valid } = key.values;
  const bins = scratch.ints(to - from);
  if (key.coding.kind === "whole") {
    const shift = Math.max(0, Math.clz32(KEY_BINS - 1) - Math.clz32(max - min));
    loops.binsOfWords(readWords(scratch, [key], from, to), min, shift, bins.length, bins);
    return bins;
  }
  const spread = KEY_BINS / (max - min);
  const scale = spread > 0 && spread < Infinity ? spread : 1;
  loops.binsOfKeys(readDoubles(scratch, storage, from, to), key.descending ? -1 : 1, min, scale, bins.length, bins);
  if (valid)
    loops.replaceNulls(bins, scratch.near(valid, from, to), key.nullsFirst ? 0 : KEY_BINS - 1, bins.length, bins);
  return bins;
}

/** The finite keys that are not null, in the terms of `Binning`, sorted. */
function sortedKeys(scratch: Scratch, key: Key): Float64Array {
  const { length, storage, valid } = key.values;
  const isWhole = key.coding.kind === "whole";
  const numbers = isWhole ? readWords(scratch, [key], 0, length) : readDoubles(scratch, storage, 0, length);
  const keys = new Float64Array(length);
  let count = 0;
  for (let row = 0; row < length; row++)
    if (valid?.[row] !== 0 && Number.isFinite(numbers[row]))
      keys[count++] = !isWhole && key.descending ? -numbers[row] : numbers[row];
  return keys.subarray(0, count).sort();
}

/** `rows` are those of the sample. */
export function* sampleBins(runtime: Runtime, key: Key, rows: Int32Array): Work<KeyBins> {
  const { scratch, loops } = runtime;
  const [values] = yield* takeRows(runtime, [key.values], rows);
  const sample = { ...key, values };
  const shares = runtime.filledInts(KEY_BINS + 1, 0);
  return scratch.briefly(() => {
    const sorted = sortedKeys(scratch, sample);
    // Outliers would squeeze everything else into one bin.
    const trim = sorted.length >> 7;
    const [min = 0, max = 0] = [sorted[trim], sorted[sorted.length - 1 - trim]];
    loops.addCounts(readBins(scratch, { key: sample, min, max }, 0, rows.length), null, rows.length, shares);
    loops.toOffsets(shares, 0, shares.length, 0);
    for (let bin = 0; bin < shares.length; bin++) shares[bin] = (shares[bin] * 2 ** SHARE_BITS) / (rows.length + 1);
    return { key, min, max, shares };
  });
}
