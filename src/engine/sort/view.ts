// Reading one sort in the order that a particular window needs.
import type { OrderingUse } from "../../../plan/physical/nodes.js";
import { nextStart } from "../loops/sort-keys.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { reached, tuning } from "../tuning.js";
import { blank } from "../vector/memory.js";
import type { SortedRows } from "./ordering.js";

/** A partition starts at a level of at most `partitionLevel`, and a group of peers at one of at most `peerLevel`. */
export interface View extends Pick<SortedRows, "order" | "levels" | "seams"> {
  readonly partitionLevel: number;
  readonly peerLevel: number;
}

/** As `nextStart`. A short partition is quickest found by a loop, and a long one by the runtime's byte search. */
function nextPartition(levels: Uint8Array, from: number, level: number): number {
  const near = level === 0 ? Math.min(from + 2 * tuning.insertionRows, levels.length) : levels.length;
  const found = nextStart(levels, from, near, level);
  if (found < near || found === levels.length) return found;
  const far = levels.indexOf(0, found);
  return far < 0 ? levels.length : far;
}

/** Positions that cut the rows into runs of whole partitions, of `tuning.tileRows` rows or more. */
export function cutAtPartitions({ levels, partitionLevel }: View): number[] {
  const cuts = [0];
  for (let at = 0; at < levels.length; cuts.push(at)) {
    at = nextPartition(levels, Math.min(at + tuning.tileRows, levels.length), partitionLevel);
  }
  return cuts;
}

interface Deriving {
  readonly view: View;
  readonly reversed: boolean;
  readonly cuts: readonly number[];
  readonly out: Pick<View, "order" | "levels">;
}

/** Slots are in input order, so that is their own order. */
function placePeers(order: Int32Array, from: number, to: number, out: Deriving["out"], target: number): void {
  const few = to - from <= tuning.insertionRows;
  for (let i = 0; i < to - from; i++) {
    const slot = order[from + i];
    let at = target + i;
    out.levels[at] = i === 0 ? 1 : 2;
    for (; few && at > target && out.order[at - 1] > slot; at--) out.order[at] = out.order[at - 1];
    out.order[at] = slot;
  }
  if (!few) out.order.subarray(target, target + to - from).sort();
}

/** Puts each group of peers back in input order, and mirrors the groups within their partition if asked. No key is read. */
export const deriveOrder: Routine<Deriving> = (
  { view: { order, levels, partitionLevel, peerLevel }, reversed, cuts, out },
  task,
) => {
  for (let start = cuts[task], end = 0; start < cuts[task + 1]; start = end) {
    end = nextPartition(levels, start + 1, partitionLevel);
    for (let from = start, to = 0; from < end; from = to) {
      to = nextStart(levels, from + 1, end, peerLevel);
      placePeers(order, from, to, out, reversed ? start + end - to : from);
    }
    out.levels[start] = 0;
  }
};

export function* viewOf(
  { order, levels, seams }: SortedRows,
  { ordering, partitionKeys, orderKeys, reversed }: OrderingUse,
): Work<View> {
  const view = { order, levels, seams, partitionLevel: partitionKeys, peerLevel: partitionKeys + orderKeys };
  if (!reversed && view.peerLevel === ordering.orderBy.length) return view;
  reached(reversed ? "ordering-reversed" : "ordering-prefix");
  const out = { order: blank.ints(order.length), levels: blank.bytes(order.length) };
  const cuts = cutAtPartitions(view);
  yield* perform(deriveOrder, { view, reversed, cuts, out }, cuts.length - 1, order.length);
  return { ...out, partitionLevel: 0, peerLevel: 1 };
}
