import { match } from "ts-pattern";
import { canMoveBack } from "../frames.js";
import type { FunctionName } from "../functions/names.js";
import type { Call, Frame, WindowCall } from "../logical.js";

/** The engine's kernel families. Adding a function to `FunctionName` makes the compiler ask for its entry here. */
const METHODS = {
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

function foldInWords({ user }: Call, frame: Frame): string {
  const running = frame.start.kind === "unbounded" && frame.exclude === null && !canMoveBack(frame);
  if (running) return "running fold";
  if (user?.kind === "fold" && !user.merge) return "fold of each frame; give it a merge to slide";
  return canMoveBack(frame) ? "two stacks, or a segment tree where an edge moves back" : "two stacks";
}

export function algorithmInWords(call: WindowCall): string {
  const frame = call.frame as Frame;
  return match(METHODS[call.fn])
    .with("ranking", () => "count of rows and peers")
    .with("offset", () => "row offset")
    .with("recurrence", () => "recurrence")
    .with("position", () => "row lookup")
    .with("count", () => "prefix counts")
    .with("fold", "extreme", () => foldInWords(call, frame))
    .with("quantile", () => "sliding set of ranks")
    .with("frequency", () => "sliding counts of values")
    .with("list", () => "list per frame")
    .exhaustive();
}
