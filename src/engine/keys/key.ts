// Normalized keys: a column is read as 32-bit words, by which rows compare, most significant first, as they do by their values.
// So grouping, joining, sorting and top N each have one set of loops for every type.
import { extended } from "../../../plan/extended.js";
import { viewAs } from "../runtime/arrays.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { readCodes, readDoubles, readWide } from "../vector/blocks.js";
import { joinRanges } from "../vector/concat.js";
import { rangeOf } from "../vector/range.js";
import { type Codes, isNarrow, isWide, type Narrow } from "../vector/storage.js";
import { type Range, type Values, type Vector, valuesOf, valuesOfCodes } from "../vector/vector.js";

/** Whole numbers as one word from 0 up to `size`: their steps from `min`. */
interface WholeCoding {
  readonly kind: "whole";
  readonly min: number;
  readonly step: number;
  readonly size: number;
}

export type Coding = WholeCoding | { readonly kind: "double" } | { readonly kind: "wide"; readonly words: 2 | 4 };

export interface Key {
  readonly values: Values;
  readonly coding: Coding;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** With nulls last, the words of a whole key are ids from 0. */
export const keyOf = (values: Values, coding: Coding): Key => ({
  values: valuesOf(values),
  coding,
  descending: false,
  nullsFirst: false,
});

export const keyOfCodes = (codes: Codes, size: number): Key =>
  keyOf(valuesOfCodes(codes), { kind: "whole", min: 0, step: 1, size });

/** The most values that a whole key can have. */
export const MOST_STEPS = 2 ** 31 - 2;

/** A coding under which equal numbers of any of the vectors have equal words. */
export function* codingOf(runtime: Runtime, vectors: readonly Vector[]): Work<Coding> {
  const storages = vectors.map(({ storage }) => storage);
  if (storages.some(isWide)) return { kind: "wide", words: storages.some(({ kind }) => kind === "int128") ? 4 : 2 };
  if (vectors[0].type.kind === "double" && !storages.every(isNarrow)) return { kind: "double" };
  const ranges: Range[] = [];
  for (const vector of vectors) ranges.push(yield* rangeOf(runtime, vector));
  const { min, max } = joinRanges(ranges) as Range;
  const { step = 1 } = storages[0] as Partial<Narrow>;
  const isOnSteps = storages.every(
    (storage) => isNarrow(storage) && storage.step === step && (storage.base - min) % step === 0,
  );
  const coding = { kind: "whole", min, step: isOnSteps ? step : 1 } as const;
  const size = (max - min) / coding.step + 1;
  return size <= MOST_STEPS && max - min <= Number.MAX_SAFE_INTEGER ? extended(coding, { size }) : { kind: "double" };
}

/** Every bit pattern is some wide number, so there null needs a word of its own. */
export function wordCount({ coding, values }: Key): number {
  if (coding.kind === "wide") return coding.words + (values.valid ? 1 : 0);
  return coding.kind === "whole" ? 1 : 2;
}

export const totalWords = (keys: readonly Key[]): number => keys.reduce((total, key) => total + wordCount(key), 0);

const [LEAST_WORD, GREATEST_WORD] = [-(2 ** 31), 2 ** 31 - 1];

/** Writes the words of the rows as if none were null. Returns the first word that a null must have. */
function writeValueWords(scratch: Scratch, key: Key, from: number, to: number, words: readonly Int32Array[]): number {
  const { values, coding, descending, nullsFirst } = key;
  const { storage } = values;
  const { loops } = scratch;
  const [count, flip] = [to - from, descending ? -1 : 0];
  if (coding.kind === "whole") {
    const offset =
      isNarrow(storage) && storage.step === coding.step ? (storage.base - coding.min) / coding.step : Number.NaN;
    if (Number.isInteger(offset)) {
      const codes = readCodes(scratch, (storage as Narrow).data, from, to, words[0]);
      if (codes !== words[0] || offset !== 0 || descending) loops.wholeWords(codes, offset | 0, flip, count, words[0]);
    } else {
      loops.doublesToCodes(readDoubles(scratch, storage, from, to), coding.min, coding.step, count, words[0]);
      if (descending) loops.wholeWords(words[0], 0, flip, count, words[0]);
    }
    return (nullsFirst === descending ? coding.size : -1) ^ flip;
  }
  if (coding.kind === "double")
    loops.doubleWords(
      viewAs<Int32Array>(Int32Array, readDoubles(scratch, storage, from, to)),
      flip,
      count,
      words[0],
      words[1],
    );
  else {
    const isHalf = storage.kind === "int64" && coding.words === 2;
    const bits = viewAs<Int32Array>(
      Int32Array,
      isHalf ? scratch.near(storage.data, from, to) : readWide(scratch, storage, from, to),
    );
    if (values.valid) loops.fillSteps(0, 0, 0, count, words[0]);
    // Only the top word is signed, so the others have their sign bit turned over.
    for (let part = 0; part < coding.words; part++) {
      const pattern = (part === coding.words - 1 ? 0 : LEAST_WORD) ^ flip;
      loops.wideWords(bits, isHalf ? 2 : 4, part, pattern, count, words[words.length - 1 - part]);
    }
    return nullsFirst ? -1 : 1;
  }
  return nullsFirst ? LEAST_WORD : GREATEST_WORD;
}

/** The words of some rows. With n rows, word w of row i is at `w × n + i`. */
export function readWords(scratch: Scratch, keys: readonly Key[], from: number, to: number): Int32Array {
  const count = to - from;
  const all = scratch.ints(totalWords(keys) * count);
  let first = 0;
  for (const key of keys) {
    const words: Int32Array[] = [];
    for (let left = wordCount(key); left > 0; left--) words.push(all.subarray(first * count, ++first * count));
    scratch.briefly(() => {
      const nullWord = writeValueWords(scratch, key, from, to, words);
      const valid = scratch.near(key.values.valid, from, to);
      if (valid)
        for (const word of words)
          scratch.loops.replaceNulls(word, valid, word === words[0] ? nullWord : 0, count, word);
    });
  }
  return all;
}
