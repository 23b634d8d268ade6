// Runs window functions over sorted rows, a tile at a time.
import type { Frame } from "../../../plan/logical.js";
import { cutAtPartitions, nextPartition, type View } from "../sort/view.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { type Scratch, withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { scatterBytes, scatterFloats } from "../vector/move.js";
import type { Numbers } from "../vector/vector.js";
import { framesOf } from "./frames.js";
import { runKernel } from "./kernels/index.js";
import { isRunningTotal, runningTotals } from "./kernels/running.js";
import { columnsOf, staysOnMainThread } from "./slots.js";
import { type Frames, type KernelCall, Tile } from "./tile.js";

interface Evaluation {
  readonly view: View;
  readonly calls: readonly KernelCall[];
  readonly cuts: readonly number[];
  /** How many rows on either side of its own a task reads. */
  readonly margin: number;
  /** In slot order. */
  readonly out: readonly Numbers[];
}

function findPartitions(tile: Tile, partitionLevel: number): Int32Array {
  const { levels, size } = tile;
  const starts = tile.scratch.ints(size + 1);
  let count = 0;
  for (let at = 0; at < size; at = nextPartition(levels, at + 1, partitionLevel)) starts[count++] = at;
  starts[count] = size;
  return starts.subarray(0, count + 1);
}

/**
 * A tile visits its slots in no order, and would wait for each cache line in turn. Reading one value of each line in
 * order first lets the processor fetch them ahead.
 */
function prefetch(values: Float64Array, start: number, end: number): void {
  for (let i = start; i < end; i += 8) SINK[0] = values[i];
}
const SINK = new Float64Array(1);

function evaluateTile({ view, calls, margin, out }: Evaluation, from: number, to: number, scratch: Scratch): void {
  const { order } = view;
  const [start, end] = [Math.max(from - margin, 0), Math.min(to + margin, order.length)];
  const tile = new Tile(scratch, order, start, end);
  tile.peerLevel = view.peerLevel;
  tile.levels = view.levels.subarray(start, end);
  if (!calls.every(isRunningTotal)) tile.partitions = findPartitions(tile, view.partitionLevel);
  if (to - from <= tuning.splitRows) {
    for (const { values } of new Set([...calls.flatMap(columnsOf), ...out])) prefetch(values, from, to);
  }
  calls.forEach((call, index) => {
    const target = out[index];
    if (isRunningTotal(call)) {
      runningTotals(view, call, from, to, target);
      return;
    }
    const frames = (): Frames =>
      tile.once(`frames ${call.frameKey}`, () => framesOf(tile, call.frame as Frame, call.rangeKey));
    const { values, valid } = runKernel(tile, call, frames);
    scatterFloats(values, from - start, order, from, to, target.values);
    if (target.valid)
      scatterBytes(valid ?? scratch.bytes(tile.size).fill(1), from - start, order, from, to, target.valid);
  });
}

export const evaluateTiles: Routine<Evaluation> = {
  name: "evaluate-tiles",
  run: (evaluation, task) => {
    const [from, to] = evaluation.cuts.slice(task, task + 2);
    withScratch(to - from, (scratch) => evaluateTile(evaluation, from, to, scratch));
  },
};

/** How far from its own row a call can look. */
function reachOf({ fn, parameter, seen, frame, boxed }: KernelCall): number {
  if (fn === "lag" || fn === "lead") return seen === null ? parameter : Infinity;
  if (frame?.unit !== "rows" || boxed) return Infinity;
  const distances = [frame.start, frame.end].map((bound) =>
    bound.kind === "offset" ? Math.abs(Number(bound.offset)) : bound.kind === "current" ? 0 : Infinity,
  );
  return Math.max(...distances);
}

function cutLongTiles(cuts: readonly number[], size: number): number[] {
  return cuts.flatMap((cut, index) => {
    const rows = (cuts[index + 1] ?? cut) - cut;
    if (rows <= tuning.splitRows) return [cut];
    reached("tiles-with-margin");
    return Array.from({ length: Math.ceil(rows / size) }, (_, part) => cut + part * size);
  });
}

/**
 * A tile holds whole partitions. But calls that look only a short way can take a huge partition in parts, reading a
 * margin on either side, so that it stays in cache and spreads over the threads.
 */
export function* evaluateWindows(view: View, calls: readonly KernelCall[], out: readonly Numbers[]): Work {
  const rows = view.order.length;
  const kindOf = (call: KernelCall): string =>
    staysOnMainThread(call) ? "main" : reachOf(call) <= tuning.tileRows / 4 ? "near" : "far";
  for (const kind of new Set(calls.map(kindOf))) {
    const isChosen = (_: unknown, index: number): boolean => kindOf(calls[index]) === kind;
    const chosen = calls.filter(isChosen);
    const margin = kind === "near" ? Math.max(...chosen.map(reachOf)) : 0;
    const whole = cutAtPartitions(view);
    const cuts = kind === "near" ? cutLongTiles(whole, Math.max(2 * tuning.tileRows, 16 * margin)) : whole;
    yield* perform(
      evaluateTiles,
      { view, calls: chosen, cuts, margin, out: out.filter(isChosen) },
      cuts.length - 1,
      kind === "main" ? 0 : rows,
    );
  }
}
