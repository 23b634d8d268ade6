import { BIGINT, type DataType, decimal, INT, listOf } from "../../../plan/types.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import { fitsType } from "../../../plan/values/exact.js";
import { inSteps, type Steps } from "../../engine/runtime/slices.js";
import { cellAt, holdsOnlyDoubles, sliceVector, type Vector } from "../../engine/vector/vector.js";

/** Holds any unsigned 64-bit integer. */
const UNSIGNED_64 = decimal(20, 0);

export const elementOf = (type: DataType): DataType => (type.kind === "list" ? type.element : type);

/** `type` with another type of value, as a list if it is one. */
export const withElement = (type: DataType, element: DataType): DataType =>
  type.kind === "list" ? listOf(element) : element;

/** The first of `int`, `bigint` and `decimal(20,0)` that holds them all. */
export function narrowestFor(cells: Iterable<Cell>): DataType {
  let type = INT;
  for (const cell of cells) {
    if (typeof cell !== "bigint") continue;
    if (!fitsType(cell as Exact, BIGINT)) return UNSIGNED_64;
    type = BIGINT;
  }
  return type;
}

/** Every value that is not null, lists taken apart. */
export function* elementsOf(vector: Vector): Generator<Cell> {
  for (let row = 0; row < vector.length; row++) {
    const cell = cellAt(vector, row);
    if (Array.isArray(cell)) yield* cell;
    else if (cell !== null) yield cell;
  }
}

/** The type that a column of 64-bit integers, or of lists of them, has by its values. */
export function* typeByValues(vector: Vector): Steps<DataType> {
  let type = INT;
  const widest = vector.storage.kind === "int64" ? BIGINT : UNSIGNED_64;
  yield* inSteps(holdsOnlyDoubles(vector) ? 0 : vector.length, (from, to) => {
    const found = type === widest ? INT : narrowestFor(elementsOf(sliceVector(vector, from, to)));
    if (found !== INT) type = found;
  });
  return withElement(vector.type, type);
}
