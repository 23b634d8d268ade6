// The operators that group rows and need no order.
import { describeValue, fail } from "../../../plan/errors.js";
import type { MapGroupsStep } from "../../../plan/logical.js";
import type { Operation } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { callUser } from "../../../plan/user-code.js";
import { CallPreparer } from "../calls/prepare.js";
import { aggregateEachId, aggregateGroups } from "../group/aggregate.js";
import { firstRows, groupSizes } from "../keys/grouping.js";
import { tableFromRows } from "../rows/from-values.js";
import { rowsOf } from "../rows/to-values.js";
import type { Work } from "../runtime/job.js";
import { sortRows } from "../sort/ordering.js";
import { rowsInOrder } from "../sort/sorted-rows.js";
import { sliceTable } from "../table.js";
import { takeCodes, takeRows } from "../vector/move.js";
import type { Relation } from "./relation.js";

export function* runBroadcast(
  relation: Relation,
  { partitionBy, calls, staysByGroup }: Extract<Operation, { kind: "broadcast" }>,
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

export function* runAggregate(relation: Relation, { keys, calls }: Extract<Operation, { kind: "aggregate" }>): Work {
  const { runtime } = relation;
  const grouping = yield* relation.groupBy(keys, false);
  const preparer = new CallPreparer(runtime, relation.vectorOf);
  if (!grouping.ids) {
    relation.replace(
      1,
      columnsOf(calls),
      yield* aggregateGroups(runtime, grouping, preparer, calls, runtime.filledBytes(1, 0)),
    );
    return;
  }
  const rows = yield* firstRows(runtime, grouping);
  const keyVectors = yield* takeRows(runtime, keys.map(relation.vectorOf), rows, { ascending: true });
  // As a key, −0 is 0.
  for (const { storage, length } of keyVectors)
    if (storage.kind === "float64") runtime.loops.dropZeroSigns(storage.data, length);
  const results =
    calls.length > 0
      ? yield* aggregateGroups(
          runtime,
          grouping,
          preparer,
          calls,
          yield* takeCodes(runtime, grouping.ids, rows, { ascending: true }),
        )
      : [];
  relation.replace(rows.length, [...keys, ...columnsOf(calls)], [...keyVectors, ...results]);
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
  const name = map.name || "groupBy().apply";
  const results: unknown[] = [];
  for (const first of yield* firstRows(runtime, grouping)) {
    const group = grouping.ids?.[first] ?? 0;
    const rows = rowsOf(sliceTable(grouped, starts[group], starts[group + 1]));
    const returned = callUser(name, () => map(rows));
    if (!Array.isArray(returned)) {
      fail(
        "INVALID_VALUE",
        `The function given to groupBy().apply() must return an array of rows, but returned ${describeValue(returned)}.`,
      );
    }
    for (const row of returned) results.push(row);
    yield;
  }
  relation.replace(results.length, columns, tableFromRows(results, { schema: columns }).vectors);
}
