import { type Cell, compareCells } from "../values/cell.js";
import type { Definition } from "./cell-function.js";

const equal = (a: Cell, b: Cell): boolean => a === b || (typeof a !== "string" && compareCells(a, b) === 0);

const isIn: Definition = ({ args: [input, ...candidates] }) => {
  const listed = candidates.flatMap((candidate) => (candidate.kind === "literal" ? [candidate.value] : []));
  if (listed.length === candidates.length && input.type.kind !== "list") {
    const set = new Set(listed);
    return (value: Cell) => (value === null ? null : set.has(value) || (set.has(null) ? null : false));
  }
  return (value: Cell, ...others: Cell[]) =>
    value === null
      ? null
      : others.some((other) => other !== null && equal(value, other)) || (others.includes(null) ? null : false);
};

export const COMPARISONS = {
  eq: () => equal,
  ne: () => (a: Cell, b: Cell) => !equal(a, b),
  lt: () => (a: Cell, b: Cell) => compareCells(a, b) < 0,
  le: () => (a: Cell, b: Cell) => compareCells(a, b) <= 0,
  gt: () => (a: Cell, b: Cell) => compareCells(a, b) > 0,
  ge: () => (a: Cell, b: Cell) => compareCells(a, b) >= 0,
  not: () => (a: boolean) => !a,
} satisfies Record<string, Definition>;

/** The functions that are called for null arguments too. */
export const NULL_AWARE_FUNCTIONS = {
  eqNullSafe: () => (a: Cell, b: Cell) => (a === null || b === null ? a === b : equal(a, b)),
  isIn,
  isNull: () => (a: Cell) => a === null,
  isNotNull: () => (a: Cell) => a !== null,
  and: () => (a: Cell, b: Cell) => (a === false || b === false ? false : a && b),
  or: () => (a: Cell, b: Cell) => (a === true || b === true ? true : a === null ? null : b),
  coalesce:
    () =>
    (...cells: Cell[]) =>
      cells.find((cell) => cell !== null) ?? null,
} satisfies Record<string, Definition>;
