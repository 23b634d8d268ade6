// Gives the rows with equal keys equal ids. Keys with few combinations are read as the digits of the id, on all threads.
// The others are hashed.
import { withDistinctEntries } from "../keys/equal-entries.js";
import { digitsOf, directCount, type Grouping, oneGroup, readDigits } from "../keys/grouping.js";
import { codingOf, type Key, keyOf, keyOfCodes, MOST_STEPS } from "../keys/key.js";
import { defineBlockwise, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { writeCodes } from "../vector/blocks.js";
import { type Codes, codeFormat, isNarrow, newStorage } from "../vector/storage.js";
import type { Vector } from "../vector/vector.js";
import { groupByHash } from "./hash-groups.js";

const combineDigits = defineBlockwise<{ keys: readonly Key[]; out: Codes }>(
  "combineDigits",
  ({ keys, out }, from, to, scratch) => writeCodes(scratch, readDigits(scratch, keys, from, to), out, from),
);

/** For each row, the number that has the keys as its digits. It is below `count`. */
function* codesOfDigits(runtime: Runtime, keys: readonly Key[], count: number, rows: number): Work<Codes> {
  const [{ values, coding }] = keys;
  const { storage } = values;
  const isOwnCode =
    isNarrow(storage) && coding.kind === "whole" && storage.base === coding.min && storage.step === coding.step;
  if (keys.length === 1 && !values.valid && isOwnCode) return storage.data;
  const out = newStorage(runtime, codeFormat(count), rows).data as Codes;
  yield* performInChunks(combineDigits, { keys, out }, rows);
  return out;
}

/** Makes one key of those that fit one word together, which leaves less to hash, copy and compare. */
function* packKeys(runtime: Runtime, keys: readonly Key[], rows: number): Work<Key[]> {
  const packs: { keys: Key[]; count: number }[] = [];
  for (const key of keys) {
    const pack = packs.find(({ count }) => count * digitsOf(key) <= MOST_STEPS);
    if (pack) {
      pack.keys.push(key);
      pack.count *= digitsOf(key);
    } else packs.push({ keys: [key], count: digitsOf(key) });
  }
  const packed: Key[] = [];
  for (const { keys: digits, count } of packs)
    packed.push(digits.length > 1 ? keyOfCodes(yield* codesOfDigits(runtime, digits, count, rows), count) : digits[0]);
  return packed;
}

export function* groupRows(runtime: Runtime, vectors: readonly Vector[], rows: number): Work<Grouping> {
  if (vectors.length === 0) return oneGroup(rows);
  const keys: Key[] = [];
  for (const given of vectors) {
    const vector = yield* withDistinctEntries(runtime, given);
    keys.push(keyOf(vector, yield* codingOf(runtime, [vector])));
  }
  const count = directCount(keys, rows);
  if (count !== undefined) return { rows, ids: yield* codesOfDigits(runtime, keys, count, rows), count };
  const packed = yield* packKeys(runtime, keys, rows);
  const grouping = yield* groupByHash(runtime, packed, rows);
  runtime.release(packed.filter((key) => !keys.includes(key)));
  return grouping;
}
