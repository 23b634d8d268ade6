// Finding the equal entries of dictionaries, so that their codes can be keys.
import { compareCells } from "../../../plan/values/cell.js";
import { defineBlockwise, inTurn, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached } from "../tuning.js";
import { Cells, type Texts } from "../vector/dictionary.js";
import { pickEntries, recode, textsNear, textsOfBlock, withTrimmedDictionary } from "../vector/entries.js";
import type { TextBytes } from "../vector/text-bytes.js";
import type { Vector } from "../vector/vector.js";
import { binsFor, HASH_SEED } from "./key-table.js";

/** A hash table of texts; see `loops/text-keys.ts`. */
interface TextTable {
  readonly texts: TextBytes;
  readonly bins: Int32Array;
  readonly seed: number;
}

const hashTexts = defineBlockwise<{ texts: TextBytes; seed: number; out: Int32Array }>(
  "hashTexts",
  ({ texts, seed, out }, from, to, scratch) => {
    const { bytes, starts, ends } = textsOfBlock(scratch, texts, from, to);
    scratch.loops.hashTexts(bytes, starts, ends, seed, to - from, out.subarray(from));
  },
);

export function* hashesOf(runtime: Runtime, texts: TextBytes, seed: number): Work<Int32Array> {
  const out = runtime.ints(texts.starts.length);
  yield* performInChunks(hashTexts, { texts, seed, out }, out.length);
  return out;
}

/** Also gives, for each entry, the earliest one that equals it. */
export function* tableOf(runtime: Runtime, dictionary: Texts): Work<[TextTable, Int32Array]> {
  const { size } = dictionary;
  const texts = yield* textsNear(runtime, yield* dictionary.encoding());
  const hashes = yield* hashesOf(runtime, texts, HASH_SEED);
  const earliest = runtime.ints(size);
  const bins = runtime.zeroed(runtime.ints(2 * binsFor(size)));
  yield* inTurn(runtime.scratch, size, (from, to) =>
    runtime.loops.insertTexts(
      bins,
      bins.length / 2 - 1,
      texts.bytes,
      texts.starts,
      texts.ends,
      hashes,
      from,
      to,
      earliest,
    ),
  );
  runtime.release(hashes);
  return [{ texts, bins, seed: HASH_SEED }, earliest];
}

const findTexts = defineBlockwise<{ table: TextTable; wanted: TextBytes; out: Int32Array }>(
  "findTexts",
  ({ table: { texts, bins, seed }, wanted, out }, from, to, scratch) => {
    const { bytes, starts, ends } = textsOfBlock(scratch, wanted, from, to);
    const hashes = scratch.ints(to - from);
    const { loops } = scratch;
    loops.hashTexts(bytes, starts, ends, seed, to - from, hashes);
    const mask = bins.length / 2 - 1;
    loops.findTexts(
      bins,
      mask,
      texts.bytes,
      texts.starts,
      texts.ends,
      bytes,
      starts,
      ends,
      hashes,
      to - from,
      out.subarray(from),
    );
  },
);

/** For each text, the earliest equal entry of the table, or −1. */
export function* lookUp(runtime: Runtime, table: TextTable, wanted: TextBytes): Work<Int32Array> {
  const out = runtime.ints(wanted.starts.length);
  yield* performInChunks(findTexts, { table, wanted, out }, out.length);
  return out;
}

/** For each entry of `known`, and for each of `wanted`, the earliest equal entry of `known`, or −1. */
export function* matchTexts(
  runtime: Runtime,
  known: Texts,
  wanted: Texts,
): Work<[ofKnown: Int32Array, ofWanted: Int32Array]> {
  reached("texts-matched");
  const [table, earliest] = yield* tableOf(runtime, known);
  return [earliest, yield* lookUp(runtime, table, yield* textsNear(runtime, yield* wanted.encoding()))];
}

/** For each entry a number from 0 that equal entries share, and the earliest entry with each number. */
export function* numberTexts(runtime: Runtime, dictionary: Texts): Work<[numbers: Int32Array, entries: Int32Array]> {
  const [{ bins }, numbers] = yield* tableOf(runtime, dictionary);
  runtime.release(bins);
  const listed = runtime.ints(dictionary.size);
  return [numbers, listed.subarray(0, runtime.loops.numberEarliest(numbers, dictionary.size, listed))];
}

/** The same lists, by a dictionary that is sorted and has none twice. */
export function* withOrderedLists(runtime: Runtime, vector: Vector, { all }: Cells): Work<Vector> {
  const entries = Array.from(all.keys()).sort((a, b) => compareCells(all[a], all[b]));
  const ranks = runtime.ints(all.length);
  const ordered: (typeof all)[number][] = [];
  for (const entry of entries) {
    if (ordered.length === 0 || compareCells(all[entry], ordered[ordered.length - 1]) !== 0) ordered.push(all[entry]);
    ranks[entry] = ordered.length - 1;
  }
  return yield* recode(runtime, vector, ranks, new Cells(ordered));
}

/** The same cells, stored so that equal cells have equal numbers. */
export function* withDistinctEntries(runtime: Runtime, given: Vector): Work<Vector> {
  const vector = yield* withTrimmedDictionary(runtime, given);
  const { dictionary } = vector;
  if (dictionary?.kind === "cells") return yield* withOrderedLists(runtime, vector, dictionary);
  if (dictionary === null || dictionary.distinct) return vector;
  reached("texts-made-distinct");
  const [codes, entries] = yield* numberTexts(runtime, dictionary);
  return yield* recode(runtime, vector, codes, yield* pickEntries(runtime, dictionary, entries, true));
}
