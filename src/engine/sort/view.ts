// Reading one sort in the order that a particular window needs.
import type { OrderingUse } from "../../../plan/physical/nodes.js";
import { perform, type Routine, type Work } from "../threads/job.js";
import { reached, tuning } from "../tuning.js";
import { blank } from "../vector/memory.js";
import { NumberSorter } from "./number-sorter.js";
import type { SortedRows } from "./ordering.js";

/** A partition starts at a level of at most `partitionLevel`, and a group of peers at one of at most `peerLevel`. */
export interface View extends Pick<SortedRows, "order" | "levels"> {
  readonly partitionLevel: number;
  readonly peerLevel: number;
}

/** The first position from `from` whose level is at most `level`, or `end`. */
export function nextStart(levels: Uint8Array, from: number, end: number, level: number): number {
  let position = from;
  while (position < end && levels[position] > level) position++;
  return position;
}

/** Positions that cut the rows into runs of whole partitions, of `tuning.tileRows` rows or more. */
export function cutAtPartitions({ levels, partitionLevel }: View): number[] {
  const rows = levels.length;
  const cuts = [0];
  for (let at = 0; at < rows; cuts.push(at)) {
    const from = Math.min(at + tuning.tileRows, rows);
    const found = partitionLevel === 0 ? levels.indexOf(0, from) : nextStart(levels, from, rows, partitionLevel);
    at = found < 0 ? rows : found;
  }
  return cuts;
}

interface Deriving {
  readonly view: View;
  readonly reversed: boolean;
  readonly cuts: readonly number[];
  readonly out: Pick<View, "order" | "levels">;
}

/** Puts each group of peers back in input order, and mirrors the groups within their partition if asked. O(n). */
export const deriveOrder: Routine<Deriving> = {
  name: "derive-order",
  prepare: ({ view: { order, levels, partitionLevel, peerLevel }, reversed, cuts, out }) => {
    const sorter = new NumberSorter();
    const placePeers = (from: number, to: number, target: number): void => {
      sorter.reserve(to - from);
      const { keys } = sorter;
      for (let i = from; i < to; i++) keys[i - from] = order[i];
      sorter.sort(0, to - from);
      for (let i = 0; i < to - from; i++) {
        out.order[target + i] = keys[i];
        out.levels[target + i] = i === 0 ? 1 : 2;
      }
    };
    return (task) => {
      for (let start = cuts[task], end = 0; start < cuts[task + 1]; start = end) {
        end = nextStart(levels, start + 1, cuts[task + 1], partitionLevel);
        for (let from = start, to = 0; from < end; from = to) {
          to = nextStart(levels, from + 1, end, peerLevel);
          placePeers(from, to, reversed ? start + end - to : from);
        }
        out.levels[start] = 0;
      }
    };
  },
};

export function* viewOf(
  { order, levels }: SortedRows,
  { ordering, partitionKeys, orderKeys, reversed }: OrderingUse,
): Work<View> {
  const view = { order, levels, partitionLevel: partitionKeys, peerLevel: partitionKeys + orderKeys };
  if (!reversed && view.peerLevel === ordering.orderBy.length) return view;
  reached(reversed ? "ordering-reversed" : "ordering-prefix");
  const out = { order: blank.ints(order.length), levels: blank.bytes(order.length) };
  const cuts = cutAtPartitions(view);
  yield* perform(deriveOrder, { view, reversed, cuts, out }, cuts.length - 1, order.length);
  return { ...out, partitionLevel: 0, peerLevel: 1 };
}
