import type { Call } from "../../../plan/logical.js";
import type { Partitioning } from "../sort/ordering.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { type Scratch, withScratch } from "../threads/scratch.js";
import { reached } from "../tuning.js";
import { bytes, floats } from "../vector/memory.js";
import type { Numbers, Vector } from "../vector/vector.js";
import { runKernel } from "../window/kernels/index.js";
import type { CallPreparer, PreparedCall } from "../window/prepare.js";
import { inSlotOrder, staysOnMainThread } from "../window/slots.js";
import { type KernelCall, Tile } from "../window/tile.js";
import { accumulate, canAccumulate } from "./accumulate.js";
import { Arranged, type Layout, layOut, takeCensus, tileGroups } from "./layout.js";

interface Aggregation {
  readonly calls: readonly KernelCall[];
  readonly starts: Int32Array;
  readonly cuts: Int32Array;
  /** An id without rows is no group, so no user function may be asked about it. Only a whole table can be an empty group. */
  readonly keepsEmpty: boolean;
  readonly out: readonly Numbers[];
}

/** The window kernels serve groups too: each group is one frame. */
function aggregateSome(
  { calls, starts, keepsEmpty, out }: Aggregation,
  first: number,
  last: number,
  scratch: Scratch,
): void {
  const tile = new Tile(scratch, null, starts[first], starts[last]);
  const groups = scratch.ints(last - first);
  const edges = scratch.ints(groups.length + 1);
  let count = 0;
  for (let group = first; group < last; group++) {
    if (starts[group] === starts[group + 1] && !keepsEmpty) continue;
    groups[count] = group;
    edges[count++] = starts[group] - starts[first];
  }
  edges[count] = tile.size;
  const frames = {
    count,
    monotone: true,
    pieces: [{ start: edges.subarray(0, count), end: edges.subarray(1, count + 1) }],
  };
  calls.forEach((call, index) => {
    const { values, valid } = runKernel(tile, call, () => frames);
    const target = out[index];
    for (let i = 0; i < count; i++) {
      target.values[groups[i]] = values[i];
      if (target.valid) target.valid[groups[i]] = valid === null ? 1 : valid[i];
    }
  });
}

export const aggregateTiles: Routine<Aggregation> = (aggregation, task) => {
  const [first, last] = aggregation.cuts.subarray(task, task + 2);
  const rows = aggregation.starts[last] - aggregation.starts[first];
  withScratch(Math.max(rows, last - first), (scratch) => aggregateSome(aggregation, first, last, scratch));
};

export function* layoutOf(partitioning: Partitioning): Work<Layout> {
  const { grouping } = partitioning;
  partitioning.layout ??= yield* layOut(grouping, yield* takeCensus(grouping));
  return partitioning.layout;
}

function* aggregateByKernels(
  partitioning: Partitioning,
  calls: readonly KernelCall[],
  keepsEmpty: boolean,
): Work<Numbers[]> {
  reached("aggregate-by-kernels");
  const { slots, starts } = yield* layoutOf(partitioning);
  const { count } = partitioning.grouping;
  const arranged = new Arranged(slots);
  const out = calls.map(({ nullable, boxed }) => ({
    values: floats(count, slots.length),
    valid: nullable || boxed ? bytes(count, slots.length) : null,
  }));
  const cuts = tileGroups(starts);
  const args = { calls: yield* inSlotOrder(calls, arranged), starts, cuts, keepsEmpty, out };
  yield* perform(aggregateTiles, args, cuts.length - 1, calls.some(staysOnMainThread) ? 0 : slots.length);
  yield* arranged.keepOnly([]);
  return out;
}

/** For each call, a vector with an entry for each group id. */
export function* aggregateGroups(
  partitioning: Partitioning,
  preparer: CallPreparer,
  calls: readonly Call[],
  keepsEmpty: boolean,
): Work<Vector[]> {
  const vectors: Vector[] = [];
  const general: [index: number, call: PreparedCall][] = [];
  for (const [index, call] of calls.entries()) {
    const prepared = yield* preparer.prepare(call, true);
    const direct = canAccumulate(prepared.kernelCall);
    const result = direct
      ? yield* accumulate(partitioning.grouping, prepared.kernelCall, call.args[0]?.type.kind !== "double")
      : undefined;
    if (result) vectors[index] = prepared.finish(result);
    else general.push([index, direct ? yield* preparer.prepare(call) : prepared]);
  }
  if (general.length === 0) return vectors;
  const results = yield* aggregateByKernels(
    partitioning,
    general.map(([, { kernelCall }]) => kernelCall),
    keepsEmpty,
  );
  for (const [at, [index, { finish }]] of general.entries()) vectors[index] = finish(results[at]);
  return vectors;
}
