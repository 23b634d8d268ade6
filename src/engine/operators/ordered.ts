// The operators that build or read an ordering.
import type { Operation, Ordering } from "../../../plan/physical/nodes.js";
import { rowsInOrder, type SortedRows, sortRows } from "../sort/ordering.js";
import { sortKeysOf } from "../sort/ordinals.js";
import { viewOf } from "../sort/view.js";
import { performInChunks, type Work } from "../threads/job.js";
import { blank, release } from "../vector/memory.js";
import { gather, storageOf } from "../vector/move.js";
import { evaluateWindows } from "../window/evaluate.js";
import { CallPreparer } from "../window/prepare.js";
import { inSlotOrder } from "../window/slots.js";
import type { Batch } from "./batch.js";

export function* buildOrdering(batch: Batch, { id, partitionBy, orderBy }: Ordering, keepsGrouping: boolean): Work {
  const partitioning = yield* batch.partitionBy(partitionBy, keepsGrouping);
  const keys = yield* sortKeysOf(batch.vectorOf, orderBy);
  batch.orderings.set(id, yield* sortRows(partitioning, keys, !keepsGrouping));
}

/** Many calls at once would need temporary memory for all of them. */
const CALLS_AT_ONCE = 8;

export function* runWindow(batch: Batch, { use, calls, orderBy }: Extract<Operation, { kind: "window" }>): Work {
  const { rowCount: rows } = batch;
  const sorted = batch.orderings.get(use.ordering.id) as SortedRows;
  const { arranged } = sorted;
  const view = yield* viewOf(sorted, use);
  const preparer = new CallPreparer(batch.vectorOf, orderBy[0]);
  for (let start = 0; start < calls.length; start += CALLS_AT_ONCE) {
    const prepared = yield* preparer.prepareAll(calls.slice(start, start + CALLS_AT_ONCE));
    const kernelCalls = yield* inSlotOrder(
      prepared.map(({ kernelCall }) => kernelCall),
      arranged,
    );
    const results = kernelCalls.map(({ nullable }) => ({
      values: blank.floats(rows),
      valid: nullable ? blank.bytes(rows) : null,
    }));
    yield* evaluateWindows(view, kernelCalls, results);
    if (start + CALLS_AT_ONCE >= calls.length) yield* arranged.keepOnly([]);
    for (const [index, inSlots] of results.entries()) {
      const inRows = { values: blank.floats(rows), valid: inSlots.valid && blank.bytes(rows) };
      const [sources, out] = [inSlots, inRows].map(storageOf);
      yield* performInChunks(gather, { sources, index: arranged.slots, out }, rows);
      release(inSlots.values);
      release(inSlots.valid);
      batch.define([calls[start + index].column], [prepared[index].finish(inRows)]);
    }
  }
}

export function* sortedRowNumbers(batch: Batch, { use }: Extract<Operation, { kind: "sort" }>): Work<Int32Array> {
  const sorted = batch.orderings.get(use.ordering.id) as SortedRows;
  return rowsInOrder(sorted.arranged.slots, (yield* viewOf(sorted, use)).order);
}
