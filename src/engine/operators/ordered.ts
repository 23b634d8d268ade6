// The operators that build or read an ordering.
import type { Operation, PlannedCall } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { CallPreparer } from "../calls/prepare.js";
import { ranksByTally, takeTally } from "../group/tally.js";
import { OUTSIDE_HEAP } from "../runtime/arrays.js";
import type { Work } from "../runtime/job.js";
import { sortRows } from "../sort/ordering.js";
import { sortKeysOf } from "../sort/ordinals.js";
import { partitionRows } from "../sort/partitions.js";
import { rowsInOrder, type SortedRows } from "../sort/sorted-rows.js";
import { type View, viewOf } from "../sort/view.js";
import { type RoutedCall, resultsInRows } from "../window/routes.js";
import type { Relation } from "./relation.js";

export function* buildOrdering(
  relation: Relation,
  { ordering: { id, partitionBy, orderBy }, mayTally }: Extract<Operation, { kind: "order" }>,
  keepsGrouping: boolean,
): Work {
  const { runtime } = relation;
  const grouping = yield* relation.groupBy(partitionBy, keepsGrouping, partitionRows);
  const keys = yield* sortKeysOf(runtime, columnsOf(orderBy).map(relation.vectorOf), orderBy);
  const tally = mayTally ? yield* takeTally(runtime, grouping, keys) : undefined;
  if (tally) relation.tallies.set(id, tally);
  else relation.orderings.set(id, yield* sortRows(runtime, grouping, keys));
}

function* runCalls(relation: Relation, view: View, preparer: CallPreparer, planned: readonly PlannedCall[]): Work {
  const { runtime, returned } = relation;
  const calls: RoutedCall[] = [];
  for (const call of planned)
    calls.push({
      planned: call,
      prepared: yield* preparer.prepare(call),
      home: returned.has(call.column.id) ? OUTSIDE_HEAP : runtime,
    });
  const results = yield* resultsInRows(runtime, view, calls);
  for (const [index, { planned, prepared, home }] of calls.entries())
    relation.define([planned.column], [yield* prepared.finish(results[index], home)]);
}

/** Many calls at once would need temporary memory for all of them. */
const CALLS_AT_ONCE = 8;

export function* runWindow(relation: Relation, { use, calls, orderBy }: Extract<Operation, { kind: "window" }>): Work {
  const tally = relation.tallies.get(use.ordering.id);
  if (tally) {
    relation.lastGrouping = tally.grouping;
    for (const call of calls) relation.define([call.column], [yield* ranksByTally(relation.runtime, tally, call)]);
    return;
  }
  const view = yield* viewOf(relation.runtime, relation.orderings.get(use.ordering.id) as SortedRows, use);
  const preparer = new CallPreparer(relation.runtime, relation.vectorOf, orderBy[0]);
  for (let start = 0; start < calls.length; start += CALLS_AT_ONCE)
    yield* runCalls(relation, view, preparer, calls.slice(start, start + CALLS_AT_ONCE));
}

/** Null if the rows are in that order already. */
export function* sortedRowNumbers(
  relation: Relation,
  { use }: Extract<Operation, { kind: "sort" }>,
): Work<Int32Array | null> {
  const { runtime } = relation;
  return yield* rowsInOrder(
    runtime,
    yield* viewOf(runtime, relation.orderings.get(use.ordering.id) as SortedRows, use),
  );
}
