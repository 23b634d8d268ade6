// The input columns are laid end to end, and then read across. O(size of the result).
import { checkRowCount } from "../../../plan/limits.js";
import type { UnpivotStep } from "../../../plan/logical.js";
import type { Operator } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { defineChunked, performInChunks, type Work } from "../runtime/job.js";
import { buildVector } from "../vector/build.js";
import { compactVector } from "../vector/compact.js";
import { concatVectors } from "../vector/concat.js";
import { takeRows } from "../vector/move.js";
import type { Relation } from "./relation.js";

/** For each row of the result: its row of the input, which of the columns it has, and its place among all their values. */
type Origins = Record<"rows" | "columns" | "places", Int32Array>;

const listOrigins = defineChunked<{ width: number; height: number; out: Origins }>(
  "listOrigins",
  ({ width, height, out: { rows, columns, places } }, start, end) => {
    for (let row = start, at = start * width; row < end; row++) {
      for (let column = 0; column < width; column++, at++) {
        rows[at] = row;
        columns[at] = column;
        places[at] = column * height + row;
      }
    }
  },
);

export function* runUnpivot(
  relation: Relation,
  { inputs, label, value }: UnpivotStep,
  dead: Operator["lastUseOf"],
): Work {
  const { runtime, rows: height } = relation;
  const width = inputs.length;
  const size = width * height;
  checkRowCount(size, "unpivot()", "Filter the rows first, or list fewer columns.");
  const out = { rows: runtime.ints(size), columns: runtime.ints(size), places: runtime.ints(size) };
  yield* performInChunks(listOrigins, { width, height, out }, height);
  const stacked = yield* concatVectors(runtime, value.type, columnsOf(inputs).map(relation.vectorOf));
  const names = compactVector(buildVector(label.type, width, (column) => inputs[column].name));
  const [labels] = yield* takeRows(runtime, [names], out.columns);
  const [values] = yield* takeRows(runtime, [stacked], out.places);
  relation.forget(dead);
  yield* relation.take(out.rows, { ascending: true });
  relation.define([label, value], [labels, values]);
}
