import type { Typed } from "../types.js";

/**
 * Row-by-row functions. Arguments follow the builder's receiver: `round(x, digits)`, `substring(x, from, length?)`
 * (from 1), `dateTrunc(x, unit)`, `dateAdd(x, days)`, `dateDiff(end, start)`, `isIn(x, ...candidates)`,
 * `getField(x, name, schemaWord?)`.
 * Only the analyzer writes `addInterval(timestamp, months, micros)`, which works in UTC.
 */
export type ScalarName =
  | ("add" | "sub" | "mul" | "div" | "tryDiv" | "mod" | "neg" | "abs")
  | ("round" | "floor" | "ceil" | "sqrt" | "pow" | "log" | "exp")
  | ComparisonName
  | ("eqNullSafe" | "isIn" | "isNull" | "isNotNull" | "and" | "or" | "not" | "coalesce")
  | "getField"
  | ("year" | "month" | "day" | "hour" | "minute" | "second" | "dayOfWeek")
  | ("dateTrunc" | "dateAdd" | "dateDiff" | "addInterval")
  | ("lower" | "upper" | "trim" | "length" | "substring" | "contains" | "startsWith" | "endsWith" | "concat");

export type ComparisonName = "eq" | "ne" | "lt" | "le" | "gt" | "ge";

export const TRUNCATION_UNITS = ["year", "quarter", "month", "week", "day", "hour", "minute", "second"] as const;

export type RankingName = "rowNumber" | "rank" | "denseRank" | "percentRank" | "cumeDist" | "ntile";

/** Functions of a frame or a group. `count` with no argument counts rows. */
export type AggregateName =
  | ("sum" | "avg" | "min" | "max" | "count" | "countDistinct" | "countIf" | "product" | "listAgg")
  | ("regrSlope" | "regrIntercept" | "regrR2")
  | ("stddev" | "stddevPop" | "variance" | "varPop" | "skewness" | "kurtosis" | "corr" | "covarSamp" | "covarPop")
  | ("median" | "percentile" | "mode" | "minBy" | "maxBy" | "boolAnd" | "boolOr" | "collectList" | "collectSet")
  | ("first" | "last" | "nthValue")
  | ("userAggregate" | "apply");

/** Functions of a partition's order, which ignore the frame. */
export type OrderedName = RankingName | "lag" | "lead" | "ewm";

export type FunctionName = AggregateName | OrderedName;

/** The analyzer spells these with the functions above, so no engine sees them. */
export type SeriesName = "diff" | "pctChange" | "fillForward" | "fillBackward" | "sessionId";

/** A JavaScript aggregate. It sees row values, nulls too unless the call has `ignoreNulls`. */
export type UserFunction = { readonly name: string; readonly returns: Typed } & (
  | {
      readonly kind: "fold";
      readonly init: () => unknown;
      readonly step: (state: unknown, ...values: unknown[]) => unknown;
      readonly merge?: (left: unknown, right: unknown) => unknown;
      readonly finish: (state: unknown) => unknown;
    }
  | { readonly kind: "apply"; readonly apply: (values: unknown[]) => unknown }
);
