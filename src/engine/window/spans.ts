import { cutAtPartitions, type View } from "../sort/view.js";

/** A task gives the results from `from` up to `to`, and reads the rows from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly from: number;
  readonly to: number;
  readonly end: number;
}

/** Cuts sorted rows into tiles of whole partitions. */
export function spansOf(view: View): Span[] {
  const cuts = cutAtPartitions(view);
  return cuts.slice(1).map((to, index) => ({ start: cuts[index], from: cuts[index], to, end: to }));
}
