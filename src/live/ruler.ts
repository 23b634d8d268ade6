// Measures a side of a reach along the rows of a partition.
import { firstWhere } from "../../plan/first-where.js";
import type { Side } from "./reach.js";
import type { Compare, Row, Sequence } from "./rows.js";

/** Doubles round, and so do keys beyond 2^53, so their distances are stretched a little. Reading too far does no harm. */
export function stretched(key: number, distance: number): number {
  const isExact = Number.isSafeInteger(key) && Number.isSafeInteger(Math.abs(key) + distance);
  return isExact ? distance : distance + (Math.abs(key) + distance) * 2 ** -50;
}

export class Ruler {
  readonly #compareKeys: Compare;
  readonly #keyIndex: number;
  readonly #isValue: (row: Row) => boolean;

  /** `keyIndex` is the cell of the first order key. */
  constructor(compareKeys: Compare, keyIndex: number, isValue: (row: Row) => boolean) {
    this.#compareKeys = compareKeys;
    this.#keyIndex = keyIndex;
    this.#isValue = isValue;
  }

  /** The first position that `side` reaches from the row `own`, which stands or stood at `position`. */
  start(rows: Sequence, side: Side, own: Row, position: number): number {
    const count = this.#count(side, own, position, (step) => rows.at(position - 1 - step));
    return Math.max(position - count, 0);
  }

  /** The end of what `side` reaches from the row `own`, after which comes `next`. Infinity if the rows run out first. */
  end(rows: Sequence, side: Side, own: Row, next: number): number {
    return next + this.#count(side, own, rows.length - next, (step) => rows.at(next + step));
  }

  /** Null and NaN have no distance from any key. */
  #keyOf({ cells }: Row): number {
    return Number(cells[this.#keyIndex] ?? Number.NaN);
  }

  /** How many of the `available` rows in one direction are reached. `rowAt(0)` is the nearest. */
  #count(side: Side, own: Row, available: number, rowAt: (step: number) => Row): number {
    const { unit, distance, peers } = side;
    const pastPeers = (row: Row, from: number): number => {
      const differs = (step: number): boolean => this.#compareKeys(rowAt(step), row) !== 0;
      return from === available || differs(from) ? from : firstWhere(from, available, differs);
    };
    if (distance === Infinity) return Infinity;
    if (unit === "rows") return distance > available ? Infinity : peers ? pastPeers(own, 0) : distance;
    if (unit === "range") {
      const key = this.#keyOf(own);
      const most = stretched(key, distance);
      return firstWhere(pastPeers(own, 0), available, (step) => !(Math.abs(this.#keyOf(rowAt(step)) - key) <= most));
    }
    let count = unit === "groups" ? pastPeers(own, 0) : 0;
    for (let found = side.countsOwn && this.#isValue(own) ? 1 : 0; found < distance; ) {
      if (count === available) return Infinity;
      const row = rowAt(count++);
      if (unit === "groups") count = pastPeers(row, count);
      if (unit === "groups" || this.#isValue(row)) found++;
    }
    return count;
  }
}
