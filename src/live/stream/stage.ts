// A stream is a chain of stages. Each takes rows, and gives those whose results can no longer change.
import type { Column } from "../../../plan/logical.js";
import type { Exact } from "../../../plan/values/cell.js";
import type { Layout, Place, Row } from "../rows.js";

/** No row that is still to come lies before it, by time and then by place. Its time is Infinity once the source has ended. */
export interface Frontier {
  readonly time: Exact;
  readonly place: Place;
}

export interface Stage {
  readonly layout: Layout;
  /** The column by which its rows are ordered. */
  readonly time: Column;
  /** The cells of the rows become the stage's own. */
  push(rows: Row[]): Row[];
  /** Gives the frontier of the rows that share `keys` with a row. Without keys it needs no row. */
  frontierBy(keys: readonly Column[]): (row?: Row) => Frontier;
}

/** A place is the number of a row's arrival. A step that makes several rows of one adds their numbers to it. */
export function comparePlaces(a: Place, b: Place): number {
  if (typeof a === "number" && typeof b === "number") return a === b ? 0 : a - b;
  const [left, right] = [[a].flat(), [b].flat()] as number[][];
  const at = left.findIndex((number, index) => number !== right[index]);
  return at < 0 || at >= right.length ? left.length - right.length : left[at] - right[at];
}

export const isBefore = (time: Exact, place: Place, frontier: Frontier): boolean =>
  time < frontier.time || (!(time > frontier.time) && comparePlaces(place, frontier.place) < 0);

export const earlierOf = (a: Frontier, b: Frontier | undefined): Frontier =>
  b && isBefore(b.time, b.place, a) ? b : a;
