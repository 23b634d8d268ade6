// Runs window functions over sorted rows, a tile at a time.

import type { Frame } from "../../../plan/logical.js";
import { cutAtPartitions, type View } from "../sort/view.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { type Scratch, withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import type { Numbers } from "../vector/vector.js";
import { framesOf } from "./frames.js";
import { runKernel } from "./kernels/index.js";
import { isRunningTotal, runningTotals } from "./kernels/running.js";
import { staysOnMainThread } from "./slots.js";
import { type Frames, type KernelCall, Tile } from "./tile.js";
import { TileSlots } from "./tile-slots.js";

interface Evaluation {
  readonly view: View;
  readonly calls: readonly KernelCall[];
  readonly cuts: readonly number[];
  /** How many rows on either side of its own a task reads. */
  readonly margin: number;
  /** In slot order. */
  readonly out: readonly Numbers[];
}

function partitionsOf({ levels, size, scratch }: Tile, partitionLevel: number): Int32Array {
  const starts = scratch.ints(size + 1);
  return starts.subarray(0, scratch.loops.findPartitions(levels, size, partitionLevel, starts) + 1);
}

function evaluateTile({ view, calls, margin, out }: Evaluation, from: number, to: number, scratch: Scratch): void {
  const { order, levels, partitionLevel } = view;
  // A margin is needed only where a partition was cut.
  const start = levels[from] <= partitionLevel ? from : Math.max(from - margin, 0);
  const end = to === order.length || levels[to] <= partitionLevel ? to : Math.min(to + margin, order.length);
  const tile = new Tile(scratch, order, start, end);
  const own = end - start === to - from ? tile.slots : new TileSlots(scratch, order.subarray(from, to));
  tile.peerLevel = view.peerLevel;
  tile.levels = scratch.copyOf(levels, start, end);
  if (!calls.every(isRunningTotal)) tile.partitions = partitionsOf(tile, partitionLevel);
  calls.forEach((call, index) => {
    if (isRunningTotal(call)) {
      runningTotals(tile, call, partitionLevel, out[index]);
      return;
    }
    const frames = (): Frames =>
      tile.once(`frames ${call.frameKey}`, () => framesOf(tile, call.frame as Frame, call.rangeKey));
    const { values, valid } = runKernel(tile, call, frames);
    own.scatter({ values: values.subarray(from - start), valid: valid?.subarray(from - start) ?? null }, out[index]);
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

/** Cuts at the sort's seams where there are some, so that each part has a range of slots to itself. */
function cutLongTiles(cuts: readonly number[], { seams }: View): number[] {
  const size = 2 * tuning.tileRows;
  return cuts.flatMap((cut, index) => {
    const end = cuts[index + 1] ?? cut;
    if (end - cut <= tuning.splitRows) return [cut];
    reached("tiles-with-margin");
    if (seams) return [cut, ...new Set(seams.filter((seam) => seam > cut && seam < end))];
    return Array.from({ length: Math.ceil((end - cut) / size) }, (_, part) => cut + part * size);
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
    const cuts = kind === "near" ? cutLongTiles(whole, view) : whole;
    yield* perform(
      evaluateTiles,
      { view, calls: chosen, cuts, margin, out: out.filter(isChosen) },
      cuts.length - 1,
      kind === "main" ? 0 : rows,
    );
  }
}
