// Kernels see only doubles. A function that picks or compares values of any type runs on surrogate codes:
// numbers that stand for those values.
import { extended } from "../../../plan/extended.js";
import { INT } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { withDistinctEntries } from "../keys/equal-entries.js";
import { ready, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { groupRows } from "../sort/group-rows.js";
import { rankRows, rankTexts } from "../sort/ordinals.js";
import { commonFormat, concatVectors, joinRanges } from "../vector/concat.js";
import type { Texts } from "../vector/dictionary.js";
import { recode, withTrimmedDictionary } from "../vector/entries.js";
import { takeCodedRows, takeRows } from "../vector/move.js";
import { type Codes, type Format, isNarrow, isWide, withData } from "../vector/storage.js";
import {
  cellAt,
  holdsOnlyDoubles,
  sliceVector,
  type Values,
  type Vector,
  valuesOf,
  valuesOfCodes,
  vectorOf,
} from "../vector/vector.js";

export interface Surrogate {
  readonly values: Values;
  readonly cellOf: (number: number) => Cell;
  /** How picked numbers are stored, if not as `values` are. */
  readonly format?: Format;
  /** The vector for which some picked numbers stand. */
  readonly restore: (picked: Values) => Work<Vector>;
}

/** The numbers are those that are stored: doubles, or the codes of narrow storage, which keep the values' order. */
function asStored(vector: Vector): Surrogate {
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
export function surrogateOf(runtime: Runtime, vector: Vector): Surrogate {
  if (!isWide(vector.storage)) return asStored(vector);
  return {
    values: valuesOfCodes(runtime.filledInts(vector.length, 0, 1), vector.valid),
    cellOf: (row) => cellAt(vector, row),
    restore: (rows) => takeCodedRows(runtime, vector, rows),
  };
}

/** Surrogates for vectors of one type whose values end up in one column, such as those of `lag` and its default. */
export function* jointSurrogates(runtime: Runtime, vectors: readonly Vector[]): Work<Surrogate[]> {
  const [{ type, length }] = vectors;
  if (vectors.every(holdsOnlyDoubles)) {
    const range = joinRanges(vectors.map((vector) => vector.range));
    const format = commonFormat(vectors, range);
    const restore = (picked: Values): Work<Vector> => ready(extended(picked, { type, dictionary: null, range }));
    const cellOf = (number: number): Cell => (type.kind === "boolean" ? number !== 0 : number);
    return vectors.map((vector) => ({ values: valuesOf(vector), cellOf, format, restore }));
  }
  const all = surrogateOf(runtime, yield* concatVectors(runtime, type, vectors));
  return vectors.map((_, index) => ({ ...all, values: sliceVector(all.values, index * length, (index + 1) * length) }));
}

/** The picked ranks become codes of the same dictionary again, so no text is copied. */
function* byTextRanks(runtime: Runtime, given: Vector): Work<Surrogate> {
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
export function* comparableSurrogate(runtime: Runtime, vector: Vector, ordered: boolean): Work<Surrogate> {
  if (ordered && vector.dictionary?.kind === "texts") return yield* byTextRanks(runtime, vector);
  // Lists are put in order whenever they are made distinct.
  if (!isWide(vector.storage)) return asStored(yield* withDistinctEntries(runtime, vector));
  const [ranks, rowOfRank] = yield* rankRows(runtime, vector);
  const [byRank] = yield* takeRows(runtime, [vector], rowOfRank);
  return {
    values: valuesOfCodes(ranks, vector.valid),
    cellOf: (rank) => cellAt(byRank, rank),
    restore: (picked) => takeCodedRows(runtime, byRank, picked),
  };
}

/** Numbers that are equal exactly when all the vectors' values are. They stand for no value but themselves. */
export function* combinedSurrogate(runtime: Runtime, vectors: readonly Vector[]): Work<Surrogate> {
  const { ids } = yield* groupRows(runtime, vectors, vectors[0].length);
  return asStored(vectorOf(INT, valuesOfCodes(ids as Codes)));
}
