// Small whole numbers that are in the order of the values they stand for: of texts, lists, wide numbers and keys.
import type { OrderKey } from "../../../plan/logical.js";
import { withOrderedLists } from "../keys/equal-entries.js";
import { directCount, type Grouping, groupByKeys, groupKeysOf, oneGroup } from "../keys/grouping.js";
import { codingOf, type Key, keyOf } from "../keys/key.js";
import { expectedTableBytes } from "../keys/key-table.js";
import { radixSpace, sortBytes } from "../keys/word-sort.js";
import { TIED } from "../loops/sizes.js";
import { viewAs } from "../runtime/arrays.js";
import { defineBlockwise, defineRoutine, perform, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached, tuning } from "../tuning.js";
import type { Texts } from "../vector/dictionary.js";
import { recode, textsNear, withTrimmedDictionary } from "../vector/entries.js";
import { rowsIn } from "../vector/masks.js";
import { laneOf, scatterLanes, takeCodes } from "../vector/move.js";
import type { TextBytes } from "../vector/text-bytes.js";
import { type Values, type Vector, valuesOf } from "../vector/vector.js";
import { sortRows } from "./ordering.js";
import { cutAtLevel, longestBetween, rowsInOrder } from "./sorted-rows.js";

/** Items in sorted order, with `TIED` for each that equals the one before. */
interface Sequence {
  readonly items: Int32Array;
  readonly levels: Uint8Array;
}

function* sequenceOf(runtime: Runtime, ...keys: readonly Key[]): Work<Sequence> {
  const { length } = keys[0].values;
  const sorted = yield* sortRows(runtime, oneGroup(length), keys);
  const items = (yield* rowsInOrder(runtime, sorted)) ?? runtime.filledInts(length, 0, 1);
  runtime.release([sorted.slots, sorted.order].filter((array) => array !== items));
  return { items, levels: sorted.levels };
}

/** Each item's rank from 0. Equal items share one, and no rank is skipped. */
function* ranksOf(runtime: Runtime, { items, levels }: Sequence): Work<Int32Array> {
  const inOrder = runtime.ints(items.length);
  runtime.loops.numberRuns(levels, -1, items.length, inOrder);
  const [ranks] = yield* scatterLanes(runtime, [laneOf(inOrder)], items);
  runtime.release(inOrder);
  return ranks as Int32Array;
}

/** One item of each rank. */
function* itemsOfRanks(runtime: Runtime, { items, levels }: Sequence): Work<Int32Array> {
  const starts = runtime.bytes(items.length);
  runtime.loops.markStarts(levels, TIED - 1, items.length, starts);
  const positions = yield* rowsIn(runtime, starts);
  const found = yield* takeCodes(runtime, items, positions, { ascending: true });
  runtime.release([starts, positions]);
  return found;
}

const readPrefixes = defineBlockwise<{ texts: TextBytes; depth: number; out: Int32Array }>(
  "readPrefixes",
  ({ texts: { bytes, starts, ends }, depth, out }, from, to, { loops }) =>
    loops.textPrefixes(bytes, starts.subarray(from), ends.subarray(from), depth, to - from, out.subarray(2 * from)),
);

interface Refining {
  readonly texts: TextBytes;
  readonly depth: number;
  readonly sequence: Sequence;
  readonly cuts: readonly number[];
  readonly out: Sequence;
}

const refineTexts = defineRoutine<Refining>("refineTexts", ({ texts, depth, sequence, cuts, out }, task, scratch) => {
  const [start, end] = [cuts[task], cuts[task + 1]];
  const [items, levels] = [out.items.subarray(start, end), out.levels.subarray(start, end)];
  scratch.copy(sequence.items.subarray(start, end), items);
  scratch.copy(sequence.levels.subarray(start, end), levels);
  const space = radixSpace(scratch, items.length);
  scratch.loops.sortTiedTexts(texts.bytes, texts.starts, texts.ends, depth, items, levels, items.length, ...space);
});

function hasManyTies(runtime: Runtime, { levels }: Sequence): boolean {
  const starts = runtime.bytes(levels.length);
  runtime.loops.markStarts(levels, TIED - 1, levels.length, starts);
  const ties = levels.length - runtime.loops.countMarked(starts, levels.length);
  runtime.release(starts);
  return 4 * ties > levels.length;
}

/** Sorts by the first eight bytes that not all texts share, and then finishes the ties. */
function* sortTexts(runtime: Runtime, dictionary: Texts): Work<Sequence> {
  reached("sort-texts");
  const { size } = dictionary;
  const encoded = yield* dictionary.encoding();
  // A copy in the heap is as large as the texts, so a long list of them gets one only to finish many ties.
  const isLong = size > tuning.frugalRows;
  const texts = isLong ? encoded : yield* textsNear(runtime, encoded);
  const depth = size > 0 ? runtime.loops.commonPrefix(texts.bytes, texts.starts, texts.ends, size) : 0;
  const data = runtime.longs(size);
  yield* performInChunks(readPrefixes, { texts, depth, out: viewAs<Int32Array>(Int32Array, data) }, size);
  const prefixes: Values = { length: size, storage: { kind: "int64", data }, valid: null };
  const sequence = yield* sequenceOf(runtime, keyOf(prefixes, { kind: "wide", words: 2 }));
  runtime.release(data);
  const tiedTexts = isLong && hasManyTies(runtime, sequence) ? yield* textsNear(runtime, encoded) : texts;
  const cuts = cutAtLevel(runtime, sequence.levels, TIED - 1);
  const out = { items: runtime.ints(size), levels: runtime.bytes(size) };
  const scratchBytes = sortBytes(longestBetween(cuts));
  yield* perform(
    refineTexts,
    { texts: tiedTexts, depth: depth + 8, sequence, cuts, out },
    { tasks: cuts.length - 1, rows: size, scratchBytes },
  );
  runtime.release(sequence);
  return out;
}

/** Each row's rank among the texts of its dictionary, and the dictionary's entries in order. */
function* rankByText(runtime: Runtime, vector: Vector, dictionary: Texts): Work<[Vector, Sequence]> {
  const sequence = yield* sortTexts(runtime, dictionary);
  const ranks = yield* ranksOf(runtime, sequence);
  const ranked = yield* recode(runtime, vector, ranks, dictionary);
  runtime.release(ranks);
  return [{ ...ranked, dictionary: null, range: { min: 0, max: Math.max(dictionary.size - 1, 0) } }, sequence];
}

/** Each row's rank among the texts, and an entry that has each rank. */
export function* rankTexts(
  runtime: Runtime,
  vector: Vector,
  dictionary: Texts,
): Work<[ranks: Values, entries: Int32Array]> {
  const [ranked, sequence] = yield* rankByText(runtime, vector, dictionary);
  const entries = yield* itemsOfRanks(runtime, sequence);
  runtime.release(sequence);
  return [valuesOf(ranked), entries];
}

/** A vector whose stored numbers are in the order of the given one's values. */
function* asOrdinals(runtime: Runtime, given: Vector): Work<Vector> {
  const vector = yield* withTrimmedDictionary(runtime, given);
  const { dictionary } = vector;
  if (dictionary === null) return vector;
  if (dictionary.kind === "cells") return yield* withOrderedLists(runtime, vector, dictionary);
  const [ranked, sequence] = yield* rankByText(runtime, vector, dictionary);
  runtime.release(sequence);
  return ranked;
}

/** Each row's rank among the values, and a row that has each rank. */
export function* rankRows(runtime: Runtime, vector: Vector): Work<[ranks: Int32Array, rows: Int32Array]> {
  const sequence = yield* sequenceOf(runtime, keyOf(vector, yield* codingOf(runtime, [vector])));
  const ranked: [Int32Array, Int32Array] = [yield* ranksOf(runtime, sequence), yield* itemsOfRanks(runtime, sequence)];
  runtime.release(sequence);
  return ranked;
}

function* isWorthSorting(runtime: Runtime, keys: readonly Key[], rows: number): Work<boolean> {
  if (rows <= tuning.frugalRows || directCount(keys, rows) !== undefined) return false;
  // A hash table takes about twice its size, since it leaves smaller ones behind as it grows.
  return 2 * (yield* expectedTableBytes(runtime, keys, rows)) > tuning.copiedBytes * rows;
}

/** As `groupRows`. Where most rows have a key of their own, sorting the keys takes less time and memory than hashing them. */
export function* partitionRows(runtime: Runtime, vectors: readonly Vector[], rows: number): Work<Grouping> {
  const keys = yield* groupKeysOf(runtime, vectors);
  if (!(yield* isWorthSorting(runtime, keys, rows))) return yield* groupByKeys(runtime, keys, rows);
  reached("group-by-sorting");
  const sequence = yield* sequenceOf(runtime, ...keys);
  const ids = yield* ranksOf(runtime, sequence);
  const count = ids[sequence.items[rows - 1]] + 1;
  runtime.release(sequence);
  return { rows, ids, count };
}

export function* sortKeysOf(runtime: Runtime, vectors: readonly Vector[], orderBy: readonly OrderKey[]): Work<Key[]> {
  const keys: Key[] = [];
  for (const [index, { descending, nullsFirst }] of orderBy.entries()) {
    const vector = yield* asOrdinals(runtime, vectors[index]);
    keys.push({ ...keyOf(vector, yield* codingOf(runtime, [vector])), descending, nullsFirst });
  }
  return keys;
}
