// Whether a condition can be true for any row of a group, going by the bounds of its columns. In doubt it can.
import type { Expression } from "../../../plan/logical.js";
import { type DataType, isExactNumber, scaleOf } from "../../../plan/types.js";
import { microsAt } from "../../../plan/values/calendar.js";
import { type Cell, compareCells, type Exact } from "../../../plan/values/cell.js";
import { decimalToNumber, shiftDigits } from "../../../plan/values/exact.js";
import { isRelabelling } from "../columns/conform.js";

export interface Bounds {
  /** No value but NaN lies outside it. */
  readonly range: readonly [Cell, Cell] | undefined;
  /** Statistics leave out NaN, which is above every number. */
  readonly mayHaveNan: boolean;
  readonly mayHaveNulls: boolean;
  readonly mayHaveValues: boolean;
}

type BoundsOfColumn = (id: number) => Bounds | undefined;

export const boundsOfCell = (cell: Cell): Bounds => ({
  range: cell === null ? undefined : [cell, cell],
  mayHaveNan: false,
  mayHaveNulls: cell === null,
  mayHaveValues: cell !== null,
});

const UNKNOWN: Bounds = { range: undefined, mayHaveNan: true, mayHaveNulls: true, mayHaveValues: true };
/** How two values can compare, as bits. */
const [LESS, EQUAL, GREATER] = [1, 2, 4];
const TRUE_WHEN: Readonly<Record<string, number>> = {
  eq: EQUAL,
  ne: LESS | GREATER,
  lt: LESS,
  le: LESS | EQUAL,
  gt: GREATER,
  ge: GREATER | EQUAL,
};

/** The casts that a comparison puts around its narrower side. */
function orderKeepingCast(from: DataType, to: DataType): ((cell: Cell) => Cell) | undefined {
  if (isRelabelling(from, to)) return (cell) => cell;
  if (from.kind === "date" && to.kind === "timestamp") return (cell) => microsAt(cell as number);
  if (!isExactNumber(from)) return undefined;
  if (to.kind === "double") return (cell) => decimalToNumber(cell as Exact, scaleOf(from));
  const shift = scaleOf(to) - scaleOf(from);
  return to.kind === "decimal" && shift >= 0 ? (cell) => shiftDigits(cell as Exact, shift) : undefined;
}

function boundsIn(expression: Expression, of: BoundsOfColumn): Bounds {
  if (expression.kind === "literal") return boundsOfCell(expression.value);
  if (expression.kind === "column") return of(expression.id) ?? UNKNOWN;
  if (expression.kind !== "cast") return UNKNOWN;
  const inner = boundsIn(expression.args[0], of);
  const convert = orderKeepingCast(expression.args[0].type, expression.type);
  return convert ? { ...inner, range: inner.range && [convert(inner.range[0]), convert(inner.range[1])] } : UNKNOWN;
}

const rangesOf = ({ range, mayHaveNan }: Bounds): (readonly [Cell, Cell])[] => [
  ...(range ? [range] : []),
  ...(mayHaveNan ? [[Number.NaN, Number.NaN] as const] : []),
];

function outcomes(a: Bounds, b: Bounds): number {
  if (!a.mayHaveValues || !b.mayHaveValues) return 0;
  if (!a.range || !b.range) return LESS | EQUAL | GREATER;
  let found = 0;
  for (const [aMin, aMax] of rangesOf(a)) {
    for (const [bMin, bMax] of rangesOf(b)) {
      const [low, high] = [compareCells(aMin, bMax), compareCells(aMax, bMin)];
      found |= (low < 0 ? LESS : 0) | (low <= 0 && high >= 0 ? EQUAL : 0) | (high > 0 ? GREATER : 0);
    }
  }
  return found;
}

/** Whether some row may make the condition `truth`, and so not null. */
export function mayBe(truth: boolean, condition: Expression, of: BoundsOfColumn): boolean {
  if (condition.kind !== "scalar") return (outcomes(boundsIn(condition, of), boundsOfCell(truth)) & EQUAL) !== 0;
  const { fn, args } = condition;
  if (fn === "not") return mayBe(!truth, args[0], of);
  if (fn === "and" || fn === "or")
    return args[(fn === "and") === truth ? "every" : "some"]((arg) => mayBe(truth, arg, of));
  const [first, ...others] = args.map((arg) => boundsIn(arg, of));
  if (fn === "isNull" || fn === "isNotNull")
    return (fn === "isNull") === truth ? first.mayHaveNulls : first.mayHaveValues;
  const trueWhen = fn === "isIn" ? EQUAL : TRUE_WHEN[fn];
  if (trueWhen === undefined) return true;
  if (truth) return others.some((other) => outcomes(first, other) & trueWhen);
  return others.every((other) => outcomes(first, other) & ~trueWhen);
}
