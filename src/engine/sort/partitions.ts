// A window's partitions. On a large table they are found in ways that need less memory than hashing every key.
import { INT } from "../../../plan/types.js";
import { lookUp, numberTexts, tableOf } from "../keys/equal-entries.js";
import { directCount, type Grouping, groupByKeys, groupKeysOf } from "../keys/grouping.js";
import type { Key } from "../keys/key.js";
import { expectedTableBytes } from "../keys/key-table.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached, tuning } from "../tuning.js";
import { inverted } from "../vector/blocks.js";
import type { Texts } from "../vector/dictionary.js";
import { pickEntries, recode, withTrimmedDictionary } from "../vector/entries.js";
import { rowsIn } from "../vector/masks.js";
import { scatter } from "../vector/move.js";
import { type Vector, vectorOf } from "../vector/vector.js";
import { ranksOf, sequenceOf } from "./sequence.js";
import { sortTextsByHash } from "./texts.js";

const pickTexts = (runtime: Runtime, texts: Texts, entries: Int32Array): Work<Texts> =>
  pickEntries(runtime, texts, entries, false) as Work<Texts>;

/** The distinct texts in an evenly spread sample, if most of the sample are repeats. */
function* commonTexts(runtime: Runtime, texts: Texts): Work<Texts | undefined> {
  const count = Math.min(texts.size, tuning.blockRows);
  const sample = yield* pickTexts(runtime, texts, runtime.filledInts(count, 0, Math.floor(texts.size / count)));
  const [, entries] = yield* numberTexts(runtime, sample);
  return 2 * entries.length > count ? undefined : yield* pickTexts(runtime, sample, entries);
}

/** For each entry, a number that equal entries share. Only those that are not `common` are copied into the heap. */
function* numbersBeside(runtime: Runtime, texts: Texts, common: Texts): Work<Int32Array> {
  reached("texts-by-sample");
  const { loops } = runtime;
  const [table] = yield* tableOf(runtime, common);
  const numbers = yield* lookUp(runtime, table, yield* texts.encoding());
  const isCommon = runtime.bytes(texts.size);
  loops.markPresent(numbers, texts.size, isCommon);
  const others = yield* rowsIn(runtime, inverted(runtime, isCommon));
  const [otherNumbers] = yield* numberTexts(runtime, yield* pickTexts(runtime, texts, others));
  loops.wholeWords(otherNumbers, common.size, 0, others.length, otherNumbers);
  scatter(loops, 4, otherNumbers, others, numbers);
  return numbers;
}

function* numbersBySorting(runtime: Runtime, texts: Texts): Work<Int32Array> {
  const sequence = yield* sortTextsByHash(runtime, texts);
  const numbers = yield* ranksOf(runtime, sequence);
  runtime.release(sequence);
  return numbers;
}

/** Numbers in place of many texts that may repeat, as computed ones do. Hashing would copy them all into the heap. */
function* withoutLongDictionary(runtime: Runtime, given: Vector): Work<Vector> {
  const vector = yield* withTrimmedDictionary(runtime, given);
  const { dictionary } = vector;
  if (dictionary?.kind !== "texts" || dictionary.distinct || dictionary.size <= tuning.frugalRows) return vector;
  const common = yield* commonTexts(runtime, dictionary);
  const numbers = yield* common ? numbersBeside(runtime, dictionary, common) : numbersBySorting(runtime, dictionary);
  const numbered = yield* recode(runtime, vector, numbers, dictionary);
  runtime.release(numbers);
  return vectorOf(INT, numbered);
}

function* isWorthSorting(runtime: Runtime, keys: readonly Key[], rows: number): Work<boolean> {
  if (rows <= tuning.frugalRows || directCount(keys, rows) !== undefined) return false;
  // A hash table takes about twice its size, since it leaves smaller ones behind as it grows.
  return 2 * (yield* expectedTableBytes(runtime, keys, rows)) > tuning.copiedBytes * rows;
}

/** As `groupRows`. Where most rows have a key of their own, sorting the keys takes less time and memory than hashing them. */
export function* partitionRows(runtime: Runtime, vectors: readonly Vector[], rows: number): Work<Grouping> {
  const numbered: Vector[] = [];
  for (const vector of vectors) numbered.push(yield* withoutLongDictionary(runtime, vector));
  const keys = yield* groupKeysOf(runtime, numbered);
  if (!(yield* isWorthSorting(runtime, keys, rows))) return yield* groupByKeys(runtime, keys, rows);
  reached("group-by-sorting");
  const sequence = yield* sequenceOf(runtime, ...keys);
  const ids = yield* ranksOf(runtime, sequence);
  const count = ids[sequence.items[rows - 1]] + 1;
  runtime.release(sequence);
  return { rows, ids, count };
}
