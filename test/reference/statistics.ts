// Aggregates of doubles by their textbook formulas, each with the error that a stable algorithm may make.
import type { Value } from "./query.js";
import { compare, OPEN, rounded } from "./values.js";

const total = (xs: readonly number[]): number => xs.reduce((sum, x) => sum + x, 0);
const largest = (xs: readonly number[]): number => Math.max(...xs.map(Math.abs));

export function sumOver(xs: readonly number[], divisor: number): Value {
  const size = total(xs.filter(Number.isFinite).map(Math.abs));
  // Whether a partial sum overflows depends on the order.
  if (size === Infinity && !xs.some(Number.isNaN)) return OPEN;
  return rounded(total(xs) / divisor, (size / divisor) * Math.min(xs.length, Number.MAX_VALUE / size / 8));
}

export function percentile(xs: readonly number[], fraction: number): Value {
  const sorted = xs.toSorted(compare);
  const position = (xs.length - 1) * fraction;
  const [low, high] = [sorted[Math.floor(position)], sorted[Math.ceil(position)]];
  if (compare(low, high) === 0) return low;
  const between = (Math.ceil(position) - position) * low + (position - Math.floor(position)) * high;
  return rounded(between, largest([low, high]));
}

interface Spread {
  readonly deviations: number[];
  /** The sum of their squares. */
  readonly squares: number;
  /** How much larger the values are than their deviations, which is how much rounding is magnified. */
  readonly condition: number;
  /** The deviations' `power` would overflow or underflow. */
  readonly outOfRange: (power: number) => boolean;
}

function spreadOf(xs: readonly number[]): Spread {
  const shifted = xs.map((x) => x - xs[0]);
  const mean = total(shifted) / xs.length;
  const deviations = shifted.map((x) => x - mean);
  const width = largest(deviations);
  return {
    deviations,
    squares: total(deviations.map((d) => d * d)),
    condition: width === 0 ? 0 : 4 * xs.length * (1 + largest(xs) / width),
    outOfRange: (power) => width !== 0 && !(Math.abs(Math.log10(width)) * power < 280),
  };
}

/** `lost` is 1 for a sample and 0 for a population. `root` gives the standard deviation. */
export function variance(xs: readonly number[], lost: number, root: boolean): Value {
  if (xs.length <= lost) return null;
  if (!xs.every(Number.isFinite)) return Number.NaN;
  const { squares, condition, outOfRange } = spreadOf(xs);
  const result = (squares / (xs.length - lost)) ** (root ? 0.5 : 1);
  return outOfRange(2) ? OPEN : rounded(result, result * condition);
}

/** Skewness for a `power` of 3, excess kurtosis for 4. Both are population moments. */
export function shape(xs: readonly number[], power: 3 | 4): Value {
  if (!xs.every(Number.isFinite)) return Number.NaN;
  const { deviations, squares, condition, outOfRange } = spreadOf(xs);
  if (outOfRange(6)) return OPEN;
  if (squares === 0) return null;
  const moment = total(deviations.map((d) => d ** power)) / xs.length / (squares / xs.length) ** (power / 2);
  return rounded(power === 4 ? moment - 3 : moment, xs.length * condition);
}

/** The covariance of a sample (`lost` is 1) or a population (0), or else the correlation. */
export function covariance(xs: readonly number[], ys: readonly number[], lost: 0 | 1 | "correlation"): Value {
  if (xs.length === 1 && lost !== 0) return null;
  const [x, y] = [spreadOf(xs), spreadOf(ys)];
  const correlation = lost === "correlation";
  if (correlation && [x, y].some(({ deviations }) => deviations.every((d) => d === 0))) {
    return [...xs, ...ys].every(Number.isFinite) ? null : OPEN;
  }
  if ([...xs, ...ys].some(Number.isNaN)) return Number.NaN;
  if (x.outOfRange(4) || y.outOfRange(4)) return OPEN;
  const scale = Math.sqrt(x.squares * y.squares);
  const divisor = correlation ? scale : xs.length - lost;
  const products = total(x.deviations.map((d, index) => d * y.deviations[index]));
  return rounded(products / divisor, (scale / divisor) * (x.condition + y.condition));
}

export function product(xs: readonly number[]): Value {
  // Whether a partial product overflows or vanishes depends on the order.
  const digits = total(xs.filter((x) => x !== 0 && Number.isFinite(x)).map((x) => Math.abs(Math.log10(Math.abs(x)))));
  const result = xs.reduce((a, b) => a * b);
  return digits > 300 ? OPEN : rounded(result, Math.abs(result) * xs.length);
}

/** A figure of the least-squares line of `ys` on `xs`. */
export function regression(ys: readonly number[], xs: readonly number[], figure: "slope" | "intercept" | "r2"): Value {
  const [x, y] = [spreadOf(xs), spreadOf(ys)];
  if (x.deviations.every((d) => d === 0)) return null;
  if (![...xs, ...ys].every(Number.isFinite))
    return xs.length === 1 || figure === "r2" || x.outOfRange(4) ? OPEN : Number.NaN;
  if (x.outOfRange(4) || y.outOfRange(4)) return OPEN;
  const products = total(x.deviations.map((d, index) => d * y.deviations[index]));
  const condition = x.condition + y.condition;
  if (figure === "r2")
    return y.squares === 0 ? 1 : rounded((products / x.squares) * (products / y.squares), 2 * condition);
  const [slope, slopeSize] = [products / x.squares, Math.sqrt(y.squares / x.squares) * condition];
  if (figure === "slope") return rounded(slope, slopeSize);
  const size = largest(ys) * ys.length + slopeSize * largest(xs);
  return size === Infinity ? OPEN : rounded((total(ys) - slope * total(xs)) / xs.length, size);
}
