// The operators that group rows and need no order.
import { describeValue, fail } from "../../../plan/errors.js";
import type { Column, MapGroupsStep } from "../../../plan/logical.js";
import type { OperationOf, PlannedCall } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { callUser } from "../../../plan/user-code.js";
import { CallPreparer } from "../calls/prepare.js";
import { aggregateEachId, aggregateGroups } from "../group/aggregate.js";
import { firstRows, type Grouping, groupSizes } from "../keys/grouping.js";
import { tableFromRows } from "../rows/from-values.js";
import { rowsOf } from "../rows/to-values.js";
import { throwAt } from "../runtime/failure.js";
import type { Work } from "../runtime/job.js";
import type { Computation } from "../scalar/columns.js";
import { sortRows } from "../sort/ordering.js";
import { rowsInOrder } from "../sort/sorted-rows.js";
import { sliceTable } from "../table.js";
import { type Picking, takeCodes, takeRows } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import type { Relation } from "./relation.js";

export function* runBroadcast(
  relation: Relation,
  { partitionBy, calls, staysByGroup }: OperationOf<"broadcast">,
  keepsGrouping: boolean,
): Work {
  const { runtime, rows } = relation;
  const grouping = yield* relation.groupBy(partitionBy, keepsGrouping);
  const preparer = new CallPreparer(runtime, relation.vectorOf);
  const ids = grouping.ids ?? runtime.filledBytes(rows, 0);
  if (!staysByGroup) {
    relation.define(columnsOf(calls), yield* aggregateGroups(runtime, grouping, preparer, calls, ids));
    return;
  }
  const vectors = yield* aggregateEachId(runtime, grouping, preparer, calls);
  for (const [index, { column }] of calls.entries()) relation.lookups.set(column.id, { byGroup: vectors[index], ids });
}

/** Groups in order of first appearance. */
export interface Groups {
  /** Each group's first row. Without keys there is one group, which has row 0 even if there are no rows. */
  readonly firsts: Int32Array;
  readonly results: Vector[];
}

export function* groupsOf(
  { runtime, vectorOf }: Computation,
  grouping: Grouping,
  calls: readonly PlannedCall[],
): Work<Groups> {
  const { ids } = grouping;
  const firsts = ids ? yield* firstRows(runtime, grouping) : runtime.filledInts(1, 0);
  if (calls.length === 0) return { firsts, results: [] };
  const preparer = new CallPreparer(runtime, vectorOf);
  if (grouping.firsts) return { firsts, results: yield* aggregateEachId(runtime, grouping, preparer, calls) };
  const wanted = ids ? yield* takeCodes(runtime, ids, firsts, { ascending: true }) : runtime.filledBytes(1, 0);
  return { firsts, results: yield* aggregateGroups(runtime, grouping, preparer, calls, wanted) };
}

/** The keys of the groups with these first rows. As a key, −0 is 0. */
export function* groupKeys(
  relation: Relation,
  keys: readonly Column[],
  firsts: Int32Array,
  picking: Picking,
): Work<Vector[]> {
  const { runtime } = relation;
  const vectors = yield* takeRows(runtime, keys.map(relation.vectorOf), firsts, picking);
  for (const { storage, length } of vectors)
    if (storage.kind === "float64") runtime.loops.dropZeroSigns(storage.data, length);
  return vectors;
}

export function* runAggregate(relation: Relation, { keys, calls }: OperationOf<"aggregate">): Work {
  const { firsts, results } = yield* groupsOf(relation, yield* relation.groupBy(keys, false), calls);
  const keyVectors = yield* groupKeys(relation, keys, firsts, { ascending: true });
  relation.replace(firsts.length, [...keys, ...columnsOf(calls)], [...keyVectors, ...results]);
}

function mapGroup(map: MapGroupsStep["map"], rows: Parameters<typeof map>[0]): unknown[] {
  const returned = callUser(map.name || "groupBy().apply", () => map(rows));
  if (Array.isArray(returned)) return returned;
  return fail(
    "INVALID_VALUE",
    `The function given to groupBy().apply() must return an array of rows, but returned ${describeValue(returned)}.`,
  );
}

export function* runMapGroups(relation: Relation, { keys, input, columns, map }: MapGroupsStep): Work {
  const { runtime } = relation;
  const grouping = yield* relation.groupBy(keys, false);
  const inOrder = yield* rowsInOrder(runtime, yield* sortRows(runtime, grouping, []));
  const table = relation.toTable(input);
  const grouped = inOrder ? { ...table, vectors: yield* takeRows(runtime, table.vectors, inOrder) } : table;
  const starts = runtime.zeroed(runtime.ints(grouping.count + 1));
  runtime.copy(yield* groupSizes(runtime, grouping), starts);
  runtime.loops.toOffsets(starts, 0, starts.length, 0);
  const results: unknown[] = [];
  for (const first of yield* firstRows(runtime, grouping)) {
    const group = grouping.ids?.[first] ?? 0;
    const rows = rowsOf(sliceTable(grouped, starts[group], starts[group + 1]));
    try {
      for (const row of mapGroup(map, rows)) results.push(row);
    } catch (error) {
      throwAt(error, { row: first, isOfGroup: true });
    }
    yield;
  }
  relation.replace(results.length, columns, tableFromRows(results, { schema: columns }).vectors);
}
