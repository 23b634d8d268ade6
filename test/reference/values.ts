import type { OrderKey, Rounded, Value } from "./query.js";

export const FAILURE_CODES = ["OVERFLOW", "DIVISION_BY_ZERO", "INVALID_CAST", "INVALID_ARGUMENT"] as const;

/** An error that the data causes. Any other exception from the reference means that the query is malformed. */
export class Failure extends Error {
  constructor(readonly code: (typeof FAILURE_CODES)[number]) {
    super(code);
  }
}

export const isRounded = (value: unknown): value is Rounded =>
  typeof value === "object" && value !== null && "slack" in value;

export const OPEN: Rounded = { near: 0, slack: Infinity };

/** `near`, give or take some roundings of numbers as large as `size`. */
export const rounded = (near: number, size = Math.abs(near)): Rounded => ({
  near,
  slack: Number.isFinite(near) ? 8 * (Number.EPSILON * size + Number.MIN_VALUE) : 0,
});

export function exactOnly(value: Value): Value {
  if (isRounded(value)) throw new Error("A rounded value cannot be compared or computed with.");
  return value;
}

const codePoints = (text: string): number[] => Array.from(text, (letter) => letter.codePointAt(0) as number);

function compareSequences(a: readonly Value[], b: readonly Value[]): number {
  for (let index = 0; index < Math.min(a.length, b.length); index++) {
    const order = compare(a[index], b[index]);
    if (order !== 0) return order;
  }
  return a.length - b.length;
}

/** Orders two values of one type, with null first and NaN last. */
export function compare(a: Value, b: Value): number {
  if (exactOnly(a) === exactOnly(b)) return 0;
  if (a === null || b === null) return a === null ? -1 : 1;
  if (typeof a === "string") return compareSequences(codePoints(a), codePoints(b as string));
  if (Array.isArray(a)) return compareSequences(a, b as Value[]);
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return a < b ? -1 : 1;
}

export const sameKeys = (a: readonly Value[], b: readonly Value[]): boolean => compareSequences(a, b) === 0;

export function compareByKeys(a: readonly Value[], b: readonly Value[], keys: readonly OrderKey[]): number {
  for (const [index, { descending, nullsFirst }] of keys.entries()) {
    const order = compare(a[index], b[index]);
    const reversed = a[index] === null || b[index] === null ? !nullsFirst : descending;
    if (order !== 0) return reversed ? -order : order;
  }
  return 0;
}

/** Groups in order of first appearance. */
export function groupBy<Item>(items: readonly Item[], keysOf: (item: Item) => readonly Value[]): Item[][] {
  const groups: { keys: readonly Value[]; members: Item[] }[] = [];
  for (const item of items) {
    const keys = keysOf(item);
    const group = groups.find((other) => sameKeys(other.keys, keys));
    if (group) group.members.push(item);
    else groups.push({ keys, members: [item] });
  }
  return groups.map(({ members }) => members);
}
