// Groups rows by hashing their keys. The ids count from 0 in order of first appearance. O(n).
//
// One table serves as long as the keys are few. A table of many would miss the cache on every row, so then the rows are laid
// out in buckets by their hash, and each bucket has a small table of its own, on any thread.
import type { Grouping } from "../keys/grouping.js";
import { type Key, keyOfCodes, MOST_STEPS, readWords, totalWords } from "../keys/key.js";
import { HASH_SEED, KeyNumbering } from "../keys/key-table.js";
import { defineBlockwise, defineRoutine, perform, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { tuning } from "../tuning.js";
import { writeCodes } from "../vector/blocks.js";
import { rowsIn } from "../vector/masks.js";
import { inverseOf, takeCodes } from "../vector/move.js";
import { type Codes, codeFormat, newStorage } from "../vector/storage.js";
import { layOut, takeCensus } from "./layout.js";

const hashToBuckets = defineBlockwise<{ keys: readonly Key[]; seed: number; count: number; out: Codes }>(
  "hashToBuckets",
  ({ keys, seed, count, out }, from, to, scratch) => {
    const buckets = scratch.ints(to - from);
    scratch.loops.hashKeys(readWords(scratch, keys, from, to), totalWords(keys), seed, count - 1, to - from, buckets);
    writeCodes(scratch, buckets, out, from);
  },
);

/** Equal keys have equal numbers, and `isFirst` marks the first row with each. */
interface Numbered {
  readonly numbers: Int32Array;
  readonly isFirst: Uint8Array;
}

/** A bucket's numbers count from its first slot, so no two buckets share one. */
const numberBuckets = defineRoutine<{ words: readonly Int32Array[]; starts: Int32Array; out: Numbered }>(
  "numberBuckets",
  ({ words, starts, out }, bucket, scratch) => {
    const [start, end] = [starts[bucket], starts[bucket + 1]];
    const keys = words.map((word) => keyOfCodes(word.subarray(start, end), MOST_STEPS));
    const ids = out.numbers.subarray(start, end);
    const numbering = new KeyNumbering(scratch, keys, ids);
    for (let from = 0; from < ids.length; from += tuning.blockRows)
      numbering.add(scratch, from, Math.min(from + tuning.blockRows, ids.length));
    scratch.loops.markNewIds(ids, ids.length, out.isFirst.subarray(start));
    // Adds `start` to each.
    scratch.loops.wholeWords(ids, start, 0, ids.length, ids);
  },
);

/** The numbers are below `rows`. */
function* numberInBuckets(runtime: Runtime, keys: readonly Key[], rows: number): Work<Numbered> {
  const count = 2 ** Math.ceil(Math.log2(Math.min(Math.ceil(rows / tuning.morselRows), tuning.mostBuckets)));
  const buckets = newStorage(runtime, codeFormat(count), rows).data as Codes;
  // With the tables' own seed, all keys of a bucket would start their search at the same few bins.
  yield* performInChunks(hashToBuckets, { keys, seed: ~HASH_SEED, count, out: buckets }, rows);
  const census = yield* takeCensus(runtime, { rows, ids: buckets, count }, undefined);
  const [{ slots, starts, runs }, words] = yield* layOut(runtime, census, keys);
  const out = { numbers: runtime.ints(rows), isFirst: runtime.bytes(rows) };
  yield* perform(numberBuckets, { words, starts, out }, { tasks: starts.length - 1, rows });
  runtime.release([buckets, words]);
  if (!slots) return out;
  const numbers = yield* takeCodes(runtime, out.numbers, slots, { runs });
  const isFirst = yield* takeCodes(runtime, out.isFirst, slots, { runs });
  runtime.release([out, slots, runs]);
  return { numbers, isFirst };
}

/** With ids in order of first appearance, the passes that follow go through their tables mostly from start to end. */
function* groupInBuckets(runtime: Runtime, keys: readonly Key[], rows: number): Work<Grouping> {
  const { numbers, isFirst } = yield* numberInBuckets(runtime, keys, rows);
  const firsts = yield* rowsIn(runtime, isFirst);
  const numbersById = yield* takeCodes(runtime, numbers, firsts, { ascending: true });
  const idsByNumber = yield* inverseOf(runtime, numbersById, rows);
  runtime.release([isFirst, numbersById]);
  const ids = yield* takeCodes(runtime, idsByNumber, numbers);
  runtime.release([numbers, idsByNumber]);
  return { rows, ids, count: firsts.length, firsts };
}

/** Undefined if the keys turn out to be many while most rows are still to come. */
function* groupInOneTable(runtime: Runtime, keys: readonly Key[], rows: number): Work<Grouping | undefined> {
  const ids = runtime.ints(rows);
  const numbering = new KeyNumbering(runtime, keys, ids);
  for (let from = 0; from < rows; from += tuning.blockRows) {
    if (2 * from < rows && numbering.expected(from) > tuning.oneTableKeys) {
      runtime.release([ids, numbering.table]);
      return undefined;
    }
    runtime.release(numbering.add(runtime.scratch, from, Math.min(from + tuning.blockRows, rows)));
    yield;
  }
  runtime.release(numbering.table);
  return { rows, ids, count: Math.max(numbering.count, 1) };
}

export function* groupByHash(runtime: Runtime, keys: readonly Key[], rows: number): Work<Grouping> {
  return (yield* groupInOneTable(runtime, keys, rows)) ?? (yield* groupInBuckets(runtime, keys, rows));
}
