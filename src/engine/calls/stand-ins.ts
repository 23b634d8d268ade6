// Kernels see only doubles. A function that picks or compares values of any type runs on numbers that stand in for them.
import { extended } from "../../../plan/extended.js";
import { INT } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { withDistinctEntries } from "../keys/equal-entries.js";
import { groupRows } from "../keys/grouping.js";
import { ready, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { rankRows, withOrderedEntries } from "../sort/ordinals.js";
import { reached } from "../tuning.js";
import { commonFormat, concatVectors, joinRanges } from "../vector/concat.js";
import { takeRows } from "../vector/move.js";
import { type Codes, type Format, isNarrow, isWide, withData } from "../vector/storage.js";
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
  readonly restore: (picked: Values) => Work<Vector>;
}

function* takePicked(runtime: Runtime, source: Vector, picked: Values): Work<Vector> {
  const [taken] = yield* takeRows(runtime, [source], codesOf(picked), { present: picked.valid });
  return taken;
}

/** The numbers are the rows of `source`. */
const byRows = (runtime: Runtime, rows: Values, source: Vector): StandIn => ({
  values: rows,
  cellOf: (row) => cellAt(source, row),
  restore: (picked) => takePicked(runtime, source, picked),
});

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
  return byRows(runtime, valuesOfCodes(runtime.filledInts(vector.length, 0, 1), vector.valid), vector);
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
  const all = standIn(runtime, yield* concatVectors(runtime, type, vectors));
  return vectors.map((_, index) => ({ ...all, values: sliceVector(all.values, index * length, (index + 1) * length) }));
}

/** Numbers that are equal exactly when their values are. If `ordered`, they also have the values' order. */
export function* comparableStandIn(runtime: Runtime, vector: Vector, ordered: boolean): Work<StandIn> {
  if (!isWide(vector.storage))
    return asStored(yield* (ordered ? withOrderedEntries : withDistinctEntries)(runtime, vector));
  reached("wide-by-ranks");
  const [ranks, rows] = yield* rankRows(runtime, vector);
  const [entries] = yield* takeRows(runtime, [vector], rows);
  runtime.release(rows);
  return byRows(runtime, valuesOfCodes(ranks, vector.valid), entries);
}

/** Numbers that are equal exactly when all the vectors' values are. They stand for no value but themselves. */
export function* combinedStandIn(runtime: Runtime, vectors: readonly Vector[]): Work<StandIn> {
  const { ids } = yield* groupRows(runtime, vectors, vectors[0].length);
  return asStored(vectorOf(INT, valuesOfCodes(ids as Codes)));
}
