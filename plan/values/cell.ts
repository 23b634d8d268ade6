/** A whole number of any size: a `number` while it is a safe integer, else a `bigint`. So `===` compares two. */
export type Exact = number | bigint;

/**
 * One value as Mullion stores it. `int` and `bigint` are an {@link Exact}, as are a `decimal` (its digits without the
 * point), a `date` (days from 1970) and a `timestamp` (microseconds from 1970, UTC). The cell of an `object`
 * column is the user's own value, whatever it is, so only the column's type tells it from the others.
 */
export type Cell = null | boolean | number | bigint | string | readonly Cell[];

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export const toExact = (value: bigint): Exact => (value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value);

/** Code-point order, which differs from `<` where a surrogate pair meets U+E000 to U+FFFF. */
function compareStrings(a: string, b: string): number {
  const shared = Math.min(a.length, b.length);
  for (let i = 0; i < shared; i++) {
    const left = a.charCodeAt(i);
    const right = b.charCodeAt(i);
    if (left !== right) return unitRank(left) - unitRank(right);
  }
  return a.length - b.length;
}

/** Moves surrogates above every other UTF-16 unit. */
function unitRank(unit: number): number {
  if (unit < 0xd800) return unit;
  return unit < 0xe000 ? unit + 0x2000 : unit - 0x800;
}

/** Orders two non-null cells of one type. NaN equals itself and is above everything. */
export function compareCells(a: Cell, b: Cell): number {
  if (typeof a === "string") return compareStrings(a, b as string);
  if (Array.isArray(a)) return compareLists(a, b as readonly Cell[]);
  if ((a as Exact) < (b as Exact)) return -1;
  if ((a as Exact) > (b as Exact)) return 1;
  return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

function compareLists(a: readonly Cell[], b: readonly Cell[]): number {
  for (let i = 0; i < a.length && i < b.length; i++) {
    const order = compareCells(a[i], b[i]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}
