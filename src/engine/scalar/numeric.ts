// Arithmetic and comparison on whole columns of bare numbers. What does not fit is left to the row-by-row path.
import type { ScalarName } from "../../../plan/functions/names.js";
import { overChunks } from "../threads/job.js";
import type { Mask } from "../vector/masks.js";

/** A constant is one value and a column has all: an operand's index is the row masked by 0 or by −1. */
type Loop = (
  a: Float64Array,
  am: number,
  b: Float64Array,
  bm: number,
  start: number,
  end: number,
  out: Float64Array,
) => void;

const equal = (a: number, b: number): number => +(a === b) | (+Number.isNaN(a) & +Number.isNaN(b));
const less = (a: number, b: number): number => +(a < b) | (+!Number.isNaN(a) & +Number.isNaN(b));

const divide: Loop = (a, am, b, bm, start, end, out) => {
  for (let i = start; i < end; i++) out[i] = a[i & am] / b[i & bm];
};
const lessThan: Loop = (a, am, b, bm, start, end, out) => {
  for (let i = start; i < end; i++) out[i] = less(a[i & am], b[i & bm]);
};
const atMost: Loop = (a, am, b, bm, start, end, out) => {
  for (let i = start; i < end; i++) out[i] = 1 - less(b[i & bm], a[i & am]);
};
const swapped =
  (loop: Loop): Loop =>
  (a, am, b, bm, start, end, out) =>
    loop(b, bm, a, am, start, end, out);

export const LOOPS = {
  add: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = a[i & am] + b[i & bm];
  },
  sub: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = a[i & am] - b[i & bm];
  },
  mul: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = a[i & am] * b[i & bm];
  },
  div: divide,
  tryDiv: divide,
  mod: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = a[i & am] % b[i & bm];
  },
  eq: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = equal(a[i & am], b[i & bm]);
  },
  ne: (a, am, b, bm, start, end, out) => {
    for (let i = start; i < end; i++) out[i] = 1 - equal(a[i & am], b[i & bm]);
  },
  lt: lessThan,
  le: atMost,
  gt: swapped(lessThan),
  ge: swapped(atMost),
} satisfies Partial<Record<ScalarName, Loop>>;

interface Calculation {
  readonly fn: keyof typeof LOOPS;
  readonly operands: readonly Float64Array[];
  /** The rows whose result matters. */
  readonly needed: Mask;
  /** An exact result must be smaller than this; Infinity for any other. */
  readonly limit: number;
  /** `trouble` is set when some needed row overflows or divides by zero. */
  readonly out: { readonly values: Float64Array; readonly trouble: Uint8Array };
}

function hasZero(values: Float64Array, mask: number, needed: Mask, start: number, end: number): boolean {
  for (let i = start; i < end; i++) if (values[i & mask] === 0 && (needed === null || needed[i] !== 0)) return true;
  return false;
}

/** Also turns −0 into 0, which exact types do not have. */
function exceeds(values: Float64Array, limit: number, needed: Mask, start: number, end: number): boolean {
  for (let i = start; i < end; i++) {
    values[i] += 0;
    if (Math.abs(values[i]) >= limit && (needed === null || needed[i] !== 0)) return true;
  }
  return false;
}

export const calculate = overChunks(
  "calculate",
  ({ fn, operands: [a, b], needed, limit, out }: Calculation, start, end) => {
    const [am, bm] = [a, b].map(({ length }) => (length === 1 ? 0 : -1));
    LOOPS[fn](a, am, b, bm, start, end, out.values);
    const divides = fn === "div" || fn === "tryDiv" || fn === "mod";
    if (
      (divides && hasZero(b, bm, needed, start, end)) ||
      (limit < Infinity && exceeds(out.values, limit, needed, start, end))
    )
      out.trouble[0] = 1;
  },
);
