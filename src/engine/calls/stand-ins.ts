// Kernels see only doubles. A function that picks or compares values of any type runs on numbers that stand in for them.
import { extended } from "../../../plan/extended.js";
import { INT } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { withDistinctEntries } from "../keys/equal-entries.js";
import { groupRows } from "../keys/grouping.js";
import type { Memory } from "../runtime/arrays.js";
import { ready, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { rankRows, rankTexts } from "../sort/ordinals.js";
import { reached, tuning } from "../tuning.js";
import { inverted } from "../vector/blocks.js";
import { commonFormat, concatVectors, joinRanges } from "../vector/concat.js";
import type { Texts } from "../vector/dictionary.js";
import { recode, withTrimmedDictionary } from "../vector/entries.js";
import { allOf, rowsIn } from "../vector/masks.js";
import { type Picking, scatter, takeCodes, takeRows } from "../vector/move.js";
import { bytesPerRow, type Codes, type Format, isNarrow, isWide, withData } from "../vector/storage.js";
import {
  cellAt,
  codesOf,
  holdsOnlyDoubles,
  sliceVector,
  type Values,
  type Vector,
  valuesOf,
  valuesOfCodes,
  vectorOf,
} from "../vector/vector.js";

export interface StandIn {
  readonly values: Values;
  readonly cellOf: (number: number) => Cell;
  /** How picked numbers are stored, if not as `values` are. */
  readonly format?: Format;
  /** The vector for which some picked numbers stand. */
  readonly restore: (picked: Values, home?: Memory) => Work<Vector>;
}

/** Only many 128-bit values take so much of the heap that they are better made in `home`. */
function* takePicked(runtime: Runtime, source: Vector, rows: Codes, picking: Picking, home?: Memory): Work<Vector> {
  const memory = home && rows.length > tuning.frugalRows && source.storage.kind === "int128" ? home : runtime;
  if (memory !== runtime) reached("picks-outside-heap");
  const [taken] = yield* takeRows(runtime, [source], rows, { ...picking, memory });
  return taken;
}

function* takeRanked(
  runtime: Runtime,
  source: Vector,
  rowOfRank: Int32Array,
  ranks: Values,
  home?: Memory,
): Work<Vector> {
  const rows = yield* takeCodes(runtime, rowOfRank, codesOf(ranks), { present: ranks.valid });
  return yield* takePicked(runtime, source, rows, { present: ranks.valid, repeated: true }, home);
}

/** The numbers are those that are stored: doubles, or the codes of narrow storage, which keep the values' order. */
function asStored(vector: Vector): StandIn {
  const { type, storage, dictionary } = vector;
  const { base, step } = isNarrow(storage) ? storage : { base: -0, step: 1 };
  return {
    values: isNarrow(storage) ? valuesOfCodes(storage.data, vector.valid) : valuesOf(vector),
    cellOf: (number) =>
      dictionary ? dictionary.at(number) : type.kind === "boolean" ? number !== 0 : base + step * number,
    restore: (picked) => ready({ ...vector, ...picked, storage: withData(storage, picked.storage.data) }),
  };
}

/** Numbers that only tell which value they stand for. */
export function standIn(runtime: Runtime, vector: Vector): StandIn {
  if (!isWide(vector.storage)) return asStored(vector);
  reached("wide-by-row-numbers");
  return {
    values: valuesOfCodes(runtime.filledInts(vector.length, 0, 1), vector.valid),
    cellOf: (row) => cellAt(vector, row),
    restore: (rows, home) => takePicked(runtime, vector, codesOf(rows), { present: rows.valid }, home),
  };
}

/** A number from 0 is a row of `first`, and a negative one counts back from the end of `second`. Few should be negative. */
function* takeFromEither(
  runtime: Runtime,
  [first, second]: readonly Vector[],
  picked: Values,
  home?: Memory,
): Work<Vector> {
  const { loops } = runtime;
  const { length, valid } = picked;
  const numbers = codesOf(picked) as Int32Array;
  const isFirst = runtime.bytes(length);
  loops.markPresent(numbers, length, isFirst);
  const places = yield* rowsIn(runtime, (yield* allOf(runtime, [inverted(runtime, isFirst), valid])) as Uint8Array);
  const present = yield* allOf(runtime, [isFirst, valid]);
  // The kernel has picked the nulls already, so the first's mask need not be gathered.
  const taken = yield* takePicked(runtime, { ...first, valid: null }, numbers, { present }, home);
  const rows = yield* takeCodes(runtime, numbers, places, { ascending: true });
  loops.wholeWords(rows, second.length, 0, rows.length, rows);
  const others = yield* takeRows(runtime, [second], rows);
  // Joined to none of the first's rows, they are stored as those are.
  const { storage } = yield* concatVectors(runtime, first.type, [sliceVector(first, 0, 0), ...others]);
  scatter(loops, bytesPerRow(storage.kind), storage.data, places, taken.storage.data);
  return vectorOf(first.type, { length, storage: taken.storage, valid });
}

/** Row numbers for two vectors, of which the first is wide. Neither is copied, and both use one array of numbers. */
function byEitherRows(runtime: Runtime, vectors: readonly Vector[]): StandIn[] {
  reached("wide-by-either-rows");
  const [first, second] = vectors;
  const { length } = first;
  const data = runtime.filledInts(length, 0, 1);
  return vectors.map(({ valid }, index) => ({
    values: { length, storage: { kind: "int32", data, base: 0 - index * length, step: 1 }, valid },
    cellOf: (row) => (row >= 0 ? cellAt(first, row) : cellAt(second, length + row)),
    restore: (picked, home) => takeFromEither(runtime, vectors, picked, home),
  }));
}

/** Stand-ins for vectors of one type whose values end up in one column, such as those of `lag` and its default. */
export function* jointStandIns(runtime: Runtime, vectors: readonly Vector[]): Work<StandIn[]> {
  const [{ type, length }] = vectors;
  if (vectors.every(holdsOnlyDoubles)) {
    const range = joinRanges(vectors.map((vector) => vector.range));
    const format = commonFormat(vectors, range);
    const restore = (picked: Values): Work<Vector> => ready(extended(picked, { type, dictionary: null, range }));
    const cellOf = (number: number): Cell => (type.kind === "boolean" ? number !== 0 : number);
    return vectors.map((vector) => ({ values: valuesOf(vector), cellOf, format, restore }));
  }
  const { storage } = vectors[0];
  if (isWide(storage) && commonFormat(vectors, null).kind === storage.kind) return byEitherRows(runtime, vectors);
  const all = standIn(runtime, yield* concatVectors(runtime, type, vectors));
  return vectors.map((_, index) => ({ ...all, values: sliceVector(all.values, index * length, (index + 1) * length) }));
}

/** The picked ranks become codes of the same dictionary again, so no text is copied. */
function* byTextRanks(runtime: Runtime, given: Vector): Work<StandIn> {
  const vector = yield* withTrimmedDictionary(runtime, given);
  const dictionary = vector.dictionary as Texts;
  const [values, entryOfRank] = yield* rankTexts(runtime, vector, dictionary);
  return {
    values,
    cellOf: (rank) => dictionary.at(entryOfRank[rank]),
    restore: (picked) => recode(runtime, vectorOf(vector.type, picked), entryOfRank, dictionary),
  };
}

/** Numbers that are equal exactly when their values are. If `ordered`, they also have the values' order. */
export function* comparableStandIn(runtime: Runtime, vector: Vector, ordered: boolean): Work<StandIn> {
  if (ordered && vector.dictionary?.kind === "texts") return yield* byTextRanks(runtime, vector);
  // Lists are put in order whenever they are made distinct.
  if (!isWide(vector.storage)) return asStored(yield* withDistinctEntries(runtime, vector));
  reached("wide-by-ranks");
  const [ranks, rowOfRank] = yield* rankRows(runtime, vector);
  return {
    values: valuesOfCodes(ranks, vector.valid),
    cellOf: (rank) => cellAt(vector, rowOfRank[rank]),
    restore: (picked, home) => takeRanked(runtime, vector, rowOfRank, picked, home),
  };
}

/** Numbers that are equal exactly when all the vectors' values are. They stand for no value but themselves. */
export function* combinedStandIn(runtime: Runtime, vectors: readonly Vector[]): Work<StandIn> {
  const { ids } = yield* groupRows(runtime, vectors, vectors[0].length);
  return asStored(vectorOf(INT, valuesOfCodes(ids as Codes)));
}
