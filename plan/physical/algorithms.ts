import type { FunctionName } from "../functions/names.js";
import type { WindowCall } from "../logical.js";

/** The engine's kernel families. Adding a function to `FunctionName` makes the compiler ask for its entry here. */
export const METHODS = {
  rowNumber: "ranking",
  rank: "ranking",
  denseRank: "ranking",
  percentRank: "ranking",
  cumeDist: "ranking",
  ntile: "ranking",
  lag: "offset",
  lead: "offset",
  ewm: "recurrence",
  first: "position",
  last: "position",
  nthValue: "position",
  count: "count",
  sum: "fold",
  avg: "fold",
  stddev: "fold",
  stddevPop: "fold",
  variance: "fold",
  varPop: "fold",
  skewness: "fold",
  kurtosis: "fold",
  corr: "fold",
  covarSamp: "fold",
  covarPop: "fold",
  min: "extreme",
  max: "extreme",
  minBy: "extreme",
  maxBy: "extreme",
  boolAnd: "extreme",
  boolOr: "extreme",
  median: "quantile",
  percentile: "quantile",
  mode: "frequency",
  countDistinct: "frequency",
  collectList: "list",
  collectSet: "list",
  apply: "list",
  userAggregate: "fold",
} as const satisfies Record<FunctionName, string>;

const SEES_ORDER: readonly FunctionName[] = [
  "first",
  "last",
  "nthValue",
  "minBy",
  "maxBy",
  "collectList",
  "apply",
  "userAggregate",
];

/** Whether every row of a partition gets one value, which no order key can change. */
export function isWholePartition({ fn, frame }: WindowCall, ordered: boolean): boolean {
  const whole = frame?.start.kind === "unbounded" && frame.end.kind === "unbounded" && frame.exclude === null;
  return whole && !(ordered && SEES_ORDER.includes(fn));
}
