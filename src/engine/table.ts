import type { Field } from "../../plan/types.js";
import { concatVectors } from "./vector/build.js";
import { sliceVector, type Vector } from "./vector/vector.js";

/** Named columns in memory. `vectors` line up with `fields`. */
export interface Table {
  readonly fields: readonly Field[];
  readonly vectors: readonly Vector[];
  readonly rowCount: number;
}

export function sliceTable(table: Table, start: number, end: number): Table {
  const rowCount = Math.max(0, Math.min(end, table.rowCount) - start);
  return { fields: table.fields, vectors: table.vectors.map((vector) => sliceVector(vector, start, end)), rowCount };
}

export function concatTables(fields: readonly Field[], parts: readonly Table[]): Table {
  const partsOf = (index: number): Vector[] => parts.map((part) => part.vectors[index]);
  return {
    fields,
    vectors: fields.map(({ type }, index) => concatVectors(type, partsOf(index))),
    rowCount: parts.reduce((total, part) => total + part.rowCount, 0),
  };
}
