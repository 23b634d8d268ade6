// The operators that group by hash and need no order.

import { describeValue, fail } from "../../../plan/errors.js";
import type { AggregateStep, MapGroupsStep } from "../../../plan/logical.js";
import type { Operation } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { aggregateGroups, layoutOf } from "../group/aggregate.js";
import { firstRows } from "../group/grouping.js";
import { rowsBySlot } from "../group/layout.js";
import { tableFromRows } from "../rows/from-values.js";
import { rowsOf } from "../rows/to-values.js";
import { sliceTable } from "../table.js";
import type { Work } from "../threads/job.js";
import { callUser } from "../user-code.js";
import { outsideArena } from "../vector/arena.js";
import { takeRows } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import { CallPreparer } from "../window/prepare.js";
import type { Batch } from "./batch.js";

export function* runBroadcast(
  batch: Batch,
  { partitionBy, calls }: Extract<Operation, { kind: "broadcast" }>,
  keepsGrouping: boolean,
): Work {
  const partitioning = yield* batch.partitionBy(partitionBy, keepsGrouping);
  const perGroup = yield* aggregateGroups(partitioning, new CallPreparer(batch.vectorOf), calls, false);
  batch.define(columnsOf(calls), yield* takeRows(perGroup, partitioning.grouping.ids));
}

/** As a key, −0 is 0. */
function normalized(key: Vector): Vector {
  if (key.type.kind === "double") for (let row = 0; row < key.values.length; row++) key.values[row] += 0;
  return key;
}

export function* runAggregate(batch: Batch, { keys, calls }: AggregateStep): Work {
  const partitioning = yield* batch.partitionBy(keys, false);
  const { grouping } = partitioning;
  const perGroup = yield* aggregateGroups(partitioning, new CallPreparer(batch.vectorOf), calls, keys.length === 0);
  const rows = keys.length === 0 ? null : firstRows(grouping);
  const keyVectors = rows ? (yield* takeRows(keys.map(batch.vectorOf), rows)).map(normalized) : [];
  const results = rows
    ? yield* takeRows(
        perGroup,
        rows.map((row) => grouping.ids[row]),
      )
    : perGroup;
  batch.replace(rows?.length ?? 1, [...keys, ...columnsOf(calls)], [...keyVectors, ...results]);
}

export function* runMapGroups(batch: Batch, { keys, input, columns, map }: MapGroupsStep): Work {
  const partitioning = yield* batch.partitionBy(keys, false);
  const { slots, starts } = yield* layoutOf(partitioning);
  const table = batch.toTable(input);
  const grouped = { ...table, vectors: yield* takeRows(table.vectors, rowsBySlot(slots)) };
  const name = map.name || "groupBy().apply";
  const results: unknown[] = [];
  for (const first of firstRows(partitioning.grouping)) {
    const group = partitioning.grouping.ids[first];
    const rows = rowsOf(sliceTable(grouped, starts[group], starts[group + 1]));
    const returned = outsideArena(() => callUser(name, () => map(rows)));
    if (!Array.isArray(returned)) {
      fail(
        "INVALID_VALUE",
        `The function given to groupBy().apply() must return an array of rows, but returned ${describeValue(returned)}.`,
      );
    }
    for (const row of returned) results.push(row);
    yield;
  }
  batch.replace(results.length, columns, outsideArena(() => tableFromRows(results, { schema: columns })).vectors);
}
