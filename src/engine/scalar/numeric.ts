// Arithmetic and comparison on whole columns of bare numbers. What does not fit is left to the row-by-row path.
import { overChunks } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import type { Mask } from "../vector/masks.js";

const ARITHMETIC = {
  add: "add",
  sub: "subtract",
  mul: "multiply",
  div: "divide",
  tryDiv: "divide",
  mod: "remainder",
} as const;
/** The outcomes that give true: 1 for less, 2 for equal and 4 for greater. */
const COMPARISONS = { lt: 1, eq: 2, le: 3, gt: 4, ne: 5, ge: 6 };

export type ColumnarName = keyof typeof ARITHMETIC | keyof typeof COMPARISONS;
const isComparison = (fn: string): fn is keyof typeof COMPARISONS => fn in COMPARISONS;
export const isColumnar = (fn: string): fn is ColumnarName => fn in ARITHMETIC || isComparison(fn);

interface Calculation {
  readonly fn: ColumnarName;
  /** A constant has one entry. */
  readonly operands: readonly Float64Array[];
  /** The rows whose result matters. */
  readonly needed: Mask;
  /** An exact result must be smaller than this; Infinity for any other. */
  readonly limit: number;
  /** `trouble` is set when some needed row overflows or divides by zero. */
  readonly out: { readonly values: Float64Array; readonly trouble: Uint8Array };
}

export const calculate = overChunks("calculate", ({ fn, operands, needed, limit, out }: Calculation, start, end) =>
  withScratch(0, (scratch) =>
    scratch.inBlocks(start, end, (from, to) => {
      const { loops } = scratch;
      const count = to - from;
      const [a, b] = operands.map((values) =>
        values.length === 1 ? scratch.copyOf(values) : scratch.copyOf(values, from, to),
      );
      const [am, bm] = operands.map(({ length }) => (length === 1 ? 0 : -1));
      const [results, mask] = [scratch.floats(count), scratch.copyOf(needed, from, to)];
      if (isComparison(fn)) loops.compare(a, am, b, bm, count, results, COMPARISONS[fn]);
      else loops[ARITHMETIC[fn]](a, am, b, bm, count, results);
      const dividesByZero =
        (fn === "div" || fn === "tryDiv" || fn === "mod") && loops.findZero(b, bm, mask, count) >= 0;
      if (dividesByZero || (limit < Infinity && loops.findExcess(results, limit, mask, count) >= 0)) out.trouble[0] = 1;
      out.values.set(results, from);
    }),
  ),
);
