// A value per group for each call. The window kernels serve groups too: each group is one frame.
import { recordOf } from "../../../plan/functions/calls.js";
import type { PlannedCall } from "../../../plan/physical/nodes.js";
import { isExactNumber } from "../../../plan/types.js";
import { type CallPreparer, newResults, type PreparedCall } from "../calls/prepare.js";
import { morselBytes, storeResults } from "../calls/results.js";
import { inSlotOrder } from "../calls/slots.js";
import type { KernelCall } from "../kernels/call.js";
import { runKernel } from "../kernels/index.js";
import { Morsel, type Positions, wholeSpan } from "../kernels/morsel.js";
import type { Grouping } from "../keys/grouping.js";
import { throwAtSlot } from "../runtime/failure.js";
import { defineRoutine, perform, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { sortRows } from "../sort/ordering.js";
import { cutAtLevel, longestBetween } from "../sort/sorted-rows.js";
import { readCodes } from "../vector/blocks.js";
import { compactVector } from "../vector/compact.js";
import { gather, laneOf, scatterLanes, takeRows } from "../vector/move.js";
import type { Codes } from "../vector/storage.js";
import { type Values, type Vector, vectorOf } from "../vector/vector.js";
import { accumulate } from "./accumulate.js";
import { pickByKey } from "./picks.js";

interface Aggregation {
  readonly positions: Positions;
  readonly calls: readonly KernelCall[];
  /** In slot order. */
  readonly ids: Codes | null;
  readonly cuts: readonly number[];
  readonly out: readonly Values[];
}

/** The id of each of the morsel's partitions. */
function idsOfPartitions({ scratch, loops, order, span, partitions, partitionCount }: Morsel, ids: Codes): Int32Array {
  const [firsts, slots, found] = [
    partitions.subarray(0, partitionCount),
    scratch.ints(partitionCount),
    scratch.like(ids, partitionCount),
  ];
  if (order) gather(loops, 4, order, firsts, slots);
  else loops.wholeWords(firsts, span.start, 0, partitionCount, slots);
  gather(loops, ids.BYTES_PER_ELEMENT, ids, slots, found);
  return readCodes(scratch, found, 0, partitionCount);
}

const aggregateMorsels = defineRoutine<Aggregation>(
  "aggregateMorsels",
  ({ positions, calls, ids, cuts, out }, task, scratch) => {
    const morsel = new Morsel(scratch, positions, wholeSpan(cuts[task], cuts[task + 1]));
    const places = ids ? idsOfPartitions(morsel, ids) : 0;
    for (const [index, call] of calls.entries()) storeResults(scratch, runKernel(morsel, call, {}), places, out[index]);
  },
);

function* aggregateByKernels(
  runtime: Runtime,
  grouping: Grouping,
  given: readonly KernelCall[],
  out: readonly Values[],
): Work {
  const sorted = yield* sortRows(runtime, grouping, []);
  const { slots, order, levels } = sorted;
  const [calls, copies] = yield* inSlotOrder(runtime, given, sorted);
  const [ids] =
    grouping.ids && slots ? ((yield* scatterLanes(runtime, [laneOf(grouping.ids)], slots)) as Codes[]) : [grouping.ids];
  const cuts = grouping.rows === 0 ? [0, 0] : cutAtLevel(runtime, levels, 0);
  const size = {
    tasks: cuts.length - 1,
    rows: grouping.rows,
    staysHere: calls.some(({ boxed }) => boxed),
    scratchBytes: morselBytes(longestBetween(cuts), calls.length),
  };
  const positions = { order, levels, partitionLevel: 0, peerLevel: 0 };
  try {
    yield* perform(aggregateMorsels, { positions, calls, ids, cuts, out }, size);
  } catch (error) {
    throwAtSlot(error, slots);
  }
  runtime.release([copies, sorted]);
}

/** A call with two arguments picks a value of the first by the second. */
const wayOf = ({ args, strategy }: PlannedCall): typeof accumulate =>
  strategy !== "accumulate" ? aggregateByKernels : args.length > 1 ? pickByKey : accumulate;

/** A result that is copied to this many rows on average is first stored in fewer bytes. */
const COPIES_WORTH_COMPACTING = 4;

/** Whether every result is a safe integer, even that of an id without rows. */
const isSafeSum = ({ fn, strategy, column }: PlannedCall, { kernelCall }: PreparedCall): boolean =>
  strategy === "accumulate" && recordOf(fn).gives === "sum" && isExactNumber(column.type) && !kernelCall.wideSum;

/** The prepared calls, and their results with an entry for each group id. Without `evaluate`, the results are left unfilled. */
function* resultsById(
  runtime: Runtime,
  grouping: Grouping,
  preparer: CallPreparer,
  calls: readonly PlannedCall[],
  evaluate: boolean,
): Work<[PreparedCall[], Values[]]> {
  const prepared: PreparedCall[] = [];
  for (const call of calls) prepared.push(yield* preparer.prepare(call));
  const results = prepared.map((call) => newResults(runtime, call, grouping.count));
  // No user function may be asked about a group that does not exist.
  for (const run of evaluate ? [accumulate, pickByKey, aggregateByKernels] : []) {
    const isChosen = (_: unknown, index: number): boolean => wayOf(calls[index]) === run;
    const chosen = prepared.filter(isChosen).map(({ kernelCall }) => kernelCall);
    if (chosen.length > 0) yield* run(runtime, grouping, chosen, results.filter(isChosen));
  }
  return [prepared, results];
}

/** If some id has no rows, its entry means nothing, and the results must be plain numbers. */
export function* aggregateEachId(
  runtime: Runtime,
  grouping: Grouping,
  preparer: CallPreparer,
  calls: readonly PlannedCall[],
): Work<Vector[]> {
  const [prepared, results] = yield* resultsById(runtime, grouping, preparer, calls, grouping.rows > 0);
  const vectors: Vector[] = [];
  for (const [index, values] of results.entries()) vectors.push(yield* prepared[index].finish(values));
  return vectors;
}

/** For each call, its value for each of the `wanted` ids. Each of those has rows, unless it is the whole table's. */
export function* aggregateGroups(
  runtime: Runtime,
  grouping: Grouping,
  preparer: CallPreparer,
  calls: readonly PlannedCall[],
  wanted: Codes,
): Work<Vector[]> {
  const [prepared, results] = yield* resultsById(runtime, grouping, preparer, calls, wanted.length > 0);
  const isCopiedOften = wanted.length >= COPIES_WORTH_COMPACTING * grouping.count;
  const compacted = results.map((values, index) =>
    isCopiedOften && isSafeSum(calls[index], prepared[index])
      ? compactVector(vectorOf(calls[index].column.type, values))
      : values,
  );
  const vectors: Vector[] = [];
  for (const [index, taken] of (yield* takeRows(runtime, compacted, wanted)).entries())
    vectors.push(yield* prepared[index].finish(taken));
  return vectors;
}
