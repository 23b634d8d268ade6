// Sorting the entries of a dictionary of texts.
import { INT } from "../../../plan/types.js";
import { hashesOf } from "../keys/equal-entries.js";
import { codingOf, keyOf } from "../keys/key.js";
import { radixSpace, sortBytes, sortTies } from "../keys/word-sort.js";
import { TIED } from "../loops/sizes.js";
import { viewAs } from "../runtime/arrays.js";
import { defineBlockwise, defineRoutine, perform, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached, tuning } from "../tuning.js";
import type { Texts } from "../vector/dictionary.js";
import { textsNear, textsOfBlock } from "../vector/entries.js";
import type { TextBytes } from "../vector/text-bytes.js";
import { type Values, valuesOfCodes, vectorOf } from "../vector/vector.js";
import { type Sequence, sequenceOf } from "./sequence.js";
import { cutAtLevel, longestBetween } from "./sorted-rows.js";

/** The texts from their byte `depth` on. */
interface Endings {
  readonly texts: TextBytes;
  readonly depth: number;
}

const readPrefixes = defineBlockwise<Endings & { out: Int32Array }>(
  "readPrefixes",
  ({ texts, depth, out }, from, to, scratch) => {
    const { bytes, starts, ends } = textsOfBlock(scratch, texts, from, to);
    scratch.loops.textPrefixes(bytes, starts, ends, depth, to - from, out.subarray(2 * from));
  },
);

const readWords = defineBlockwise<Endings & { out: readonly Int32Array[] }>(
  "readTextWords",
  ({ texts, depth, out }, from, to, scratch) => {
    const { bytes, starts, ends } = textsOfBlock(scratch, texts, from, to);
    for (const [index, words] of out.entries())
      scratch.loops.textWords(bytes, starts, ends, depth + 4 * index, to - from, words.subarray(from));
  },
);

interface Refining {
  /** What orders the tied texts: all that is left of them, or only their next words. */
  readonly by: Endings | { readonly words: readonly Int32Array[] };
  readonly sequence: Sequence;
  readonly cuts: readonly number[];
  readonly out: Sequence;
}

const refineTexts = defineRoutine<Refining>("refineTexts", ({ by, sequence, cuts, out }, task, scratch) => {
  const [start, end] = [cuts[task], cuts[task + 1]];
  const [items, levels] = [out.items.subarray(start, end), out.levels.subarray(start, end)];
  scratch.copy(sequence.items.subarray(start, end), items);
  scratch.copy(sequence.levels.subarray(start, end), levels);
  if ("words" in by)
    sortTies(
      scratch,
      by.words.map((words) => ({ words, level: 1 })),
      items,
      levels,
    );
  else {
    const { bytes, starts, ends } = by.texts;
    const space = radixSpace(scratch, items.length);
    scratch.loops.sortTiedTexts(bytes, starts, ends, by.depth, items, levels, items.length, ...space);
  }
});

/** Sorts each run of ties. It uses `sequence` up. */
function* refined(runtime: Runtime, sequence: Sequence, by: Refining["by"]): Work<Sequence> {
  const rows = sequence.items.length;
  const cuts = cutAtLevel(runtime, sequence.levels, TIED - 1);
  const out = { items: runtime.ints(rows), levels: runtime.bytes(rows) };
  const scratchBytes = sortBytes(longestBetween(cuts));
  yield* perform(refineTexts, { by, sequence, cuts, out }, { tasks: cuts.length - 1, rows, scratchBytes });
  runtime.release(sequence);
  return out;
}

function* byFirstBytes(runtime: Runtime, endings: Endings, size: number): Work<Sequence> {
  const data = runtime.longs(size);
  yield* performInChunks(readPrefixes, { ...endings, out: viewAs<Int32Array>(Int32Array, data) }, size);
  const prefixes: Values = { length: size, storage: { kind: "int64", data }, valid: null };
  const sequence = yield* sequenceOf(runtime, keyOf(prefixes, { kind: "wide", words: 2 }));
  runtime.release(data);
  return sequence;
}

function* byNextBytes(runtime: Runtime, sequence: Sequence, endings: Endings): Work<Sequence> {
  reached("texts-by-next-bytes");
  const size = sequence.items.length;
  const words = [runtime.ints(size), runtime.ints(size)];
  yield* performInChunks(readWords, { ...endings, out: words }, size);
  const next = yield* refined(runtime, sequence, { words });
  runtime.release(words);
  return next;
}

/** A pass over all texts pays while a quarter of them still tie, and as many have bytes left. */
function isWorthAnotherPass(runtime: Runtime, { levels }: Sequence, { texts, depth }: Endings): boolean {
  const { loops } = runtime;
  const size = levels.length;
  const starts = runtime.bytes(size);
  loops.markStarts(levels, TIED - 1, size, starts);
  const ties = size - loops.countMarked(starts, size);
  runtime.release(starts);
  return 4 * ties > size && 4 * loops.countLonger(texts.starts, texts.ends, depth, size) > size;
}

/** Sorts the ties by all bytes from `depth` on. Texts outside the heap are brought there eight bytes at a time. */
function* finishTies(runtime: Runtime, given: Sequence, { texts, depth }: Endings): Work<Sequence> {
  const isLong = given.items.length > tuning.frugalRows;
  let [sequence, at] = [given, depth];
  for (; isLong && isWorthAnotherPass(runtime, sequence, { texts, depth: at }); at += 8)
    sequence = yield* byNextBytes(runtime, sequence, { texts, depth: at });
  return yield* refined(runtime, sequence, { texts, depth: at });
}

/** Sorts by the first eight bytes that not all texts share, and then finishes the ties. */
export function* sortTexts(runtime: Runtime, dictionary: Texts): Work<Sequence> {
  reached("sort-texts");
  const { size } = dictionary;
  const encoded = yield* dictionary.encoding();
  // A copy in the heap is as large as the texts, so a long list of them gets none.
  const texts = size > tuning.frugalRows ? encoded : yield* textsNear(runtime, encoded);
  const depth = size > 0 ? runtime.loops.commonPrefix(texts.bytes, texts.starts, texts.ends, size) : 0;
  return yield* finishTies(runtime, yield* byFirstBytes(runtime, { texts, depth }, size), { texts, depth: depth + 8 });
}

/** Only puts equal texts side by side. Their hashes tell most of them apart, however alike they start. */
export function* sortTextsByHash(runtime: Runtime, dictionary: Texts): Work<Sequence> {
  reached("texts-sorted-by-hash");
  const texts = yield* dictionary.encoding();
  // A fixed seed gives every run the same order. Texts that collide are merely sorted.
  const hashes = vectorOf(INT, valuesOfCodes(yield* hashesOf(runtime, texts, 0)));
  const sequence = yield* sequenceOf(runtime, keyOf(hashes, yield* codingOf(runtime, [hashes])));
  runtime.release(hashes.storage);
  return yield* finishTies(runtime, sequence, { texts, depth: 0 });
}
