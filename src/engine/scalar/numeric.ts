// Arithmetic and comparison on whole columns of bare numbers. What does not fit is left to the row-by-row path.
import { add, compare, divide, findExcess, findZero, multiply, remainder, subtract } from "../loops/arithmetic.js";
import { overChunks } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import type { Mask } from "../vector/masks.js";

const ARITHMETIC = { add, sub: subtract, mul: multiply, div: divide, tryDiv: divide, mod: remainder };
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

export const calculate = overChunks(({ fn, operands, needed, limit, out }: Calculation, start, end) =>
  withScratch(0, (scratch) =>
    scratch.inBlocks(start, end, (part, count, from) => {
      const { fast } = scratch;
      const [a, b] = operands.map((values) => (values.length === 1 ? scratch.copyOf(values) : part(values)));
      const [am, bm] = operands.map(({ length }) => (length === 1 ? 0 : -1));
      const [results, mask] = [scratch.floats(count), part(needed)];
      if (isComparison(fn)) fast(compare)(a, am, b, bm, count, results, COMPARISONS[fn]);
      else fast(ARITHMETIC[fn])(a, am, b, bm, count, results);
      const dividesByZero =
        (fn === "div" || fn === "tryDiv" || fn === "mod") && fast(findZero)(b, bm, mask, count) >= 0;
      if (dividesByZero || (limit < Infinity && fast(findExcess)(results, limit, mask, count) >= 0)) out.trouble[0] = 1;
      out.values.set(results, from);
    }),
  ),
);
