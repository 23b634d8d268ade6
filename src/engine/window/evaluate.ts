// Runs window functions over sorted rows, a tile at a time.

import type { Frame } from "../../../plan/logical.js";
import { findPartitions } from "../loops/edges.js";
import type { View } from "../sort/view.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { type Scratch, withScratch } from "../threads/scratch.js";
import type { Numbers } from "../vector/vector.js";
import { framesOf } from "./frames.js";
import { runKernel } from "./kernels/index.js";
import { isRunningTotal, runningTotals } from "./kernels/running.js";
import type * as Margins from "./margins.js";
import { staysOnMainThread } from "./slots.js";
import { type Span, spansOf } from "./spans.js";
import { type Frames, type KernelCall, Tile } from "./tile.js";
import { TileSlots } from "./tile-slots.js";

interface Evaluation {
  readonly view: View;
  readonly calls: readonly KernelCall[];
  readonly spans: readonly Span[];
  /** In slot order. */
  readonly out: readonly Numbers[];
}

function partitionsOf({ levels, size, scratch }: Tile, partitionLevel: number): Int32Array {
  const starts = scratch.ints(size + 1);
  return starts.subarray(0, scratch.fast(findPartitions)(levels, size, partitionLevel, starts) + 1);
}

function evaluateTile({ view, calls, out }: Evaluation, { start, from, to, end }: Span, scratch: Scratch): void {
  const { order, levels, partitionLevel } = view;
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

export const evaluateTiles: Routine<Evaluation> = (evaluation, task) => {
  const span = evaluation.spans[task];
  withScratch(span.end - span.start, (scratch) => evaluateTile(evaluation, span, scratch));
};

let margins: typeof Margins | undefined;

export function useMargins(accelerator: typeof Margins): void {
  margins = accelerator;
}

/** Calls that can take a huge partition in parts run apart from those that cannot, and from those that stay on this thread. */
export function* evaluateWindows(view: View, calls: readonly KernelCall[], out: readonly Numbers[]): Work {
  const kinds = calls.map((call) => (staysOnMainThread(call) ? "main" : margins?.looksNearby(call) ? "near" : "far"));
  for (const kind of new Set(kinds)) {
    const isChosen = (_: unknown, index: number): boolean => kinds[index] === kind;
    const chosen = calls.filter(isChosen);
    const spans = spansOf(view).flatMap((span) =>
      margins && kind === "near" ? margins.partsOf(view, chosen, span) : span,
    );
    yield* perform(
      evaluateTiles,
      { view, calls: chosen, spans, out: out.filter(isChosen) },
      spans.length,
      kind === "main" ? 0 : view.order.length,
    );
  }
}
