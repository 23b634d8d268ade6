import type { DataType, Field } from "../../plan/types.js";
import { withDistinctEntries } from "./keys/equal-entries.js";
import { host } from "./runtime/host.js";
import type { Work } from "./runtime/job.js";
import type { Runtime } from "./runtime/runtime.js";
import { buildVector } from "./vector/build.js";
import { compactVector } from "./vector/compact.js";
import { concatVectors } from "./vector/concat.js";
import { Detacher } from "./vector/detach.js";
import { noteIfRising } from "./vector/rising.js";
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

/** The table in the storage that queries run on. */
export const compactTable = (table: Table): Table => ({
  ...table,
  vectors: table.vectors.map(compactVector).map(noteIfRising),
});

export function* joining(runtime: Runtime, type: DataType, parts: readonly Vector[]): Work<Vector> {
  const all = yield* concatVectors(runtime, type, parts.map(compactVector));
  // Parts mostly repeat each other's strings, and every later query would have to find that out.
  return yield* new Detacher(runtime).vector(type.kind === "string" ? yield* withDistinctEntries(runtime, all) : all);
}

/** For code outside a query: the rows of all `parts`, which have the given type, one after another. */
export function joinVectors(type: DataType, parts: readonly Vector[]): Vector {
  if (parts.length <= 1) return parts[0] ?? buildVector(type, 0, () => null);
  return host.runSync((runtime) => joining(runtime, type, parts));
}

export function concatTables(fields: readonly Field[], parts: readonly Table[]): Table {
  const partsOf = (index: number): Vector[] => parts.map((part) => part.vectors[index]);
  return {
    fields,
    vectors: fields.map(({ type }, index) => joinVectors(type, partsOf(index))),
    rowCount: parts.reduce((total, part) => total + part.rowCount, 0),
  };
}
