// The aggregates and window functions that every dialect spells alike.
import type { Call } from "../../plan/logical.js";
import type { CallSpelling, Rows, Spelling } from "./dialect.js";
import { allOf, call, castAs, choose, MOST_STEPS, spelt } from "./text.js";

export const aggregate =
  (name: string): CallSpelling =>
  (args, rows) =>
    rows.aggregate(spelt(name), args);

export const present = (sql: string): string => `${sql} IS NOT NULL`;
export const stepsOf = ({ parameter }: Call): number => Math.min(parameter, MOST_STEPS);
export const RUNNING = " ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";

/** One step of `ewm`, as a lambda's body over the mean `_a` and the value `_b`. A constant stays exactly as it is. */
export const ewmStep = (alpha: number, double: Spelling): string =>
  choose("_a = _b", "_b", `${double(`${alpha}`)} * _b + ${double(`${1 - alpha}`)} * _a`);

export type Statistic = (name: string, args: readonly string[], rows: Rows, condition?: string) => string;

/** Null where either side is constant, which Spark makes an error and DuckDB a NaN. */
const correlation =
  (statistic: Statistic): CallSpelling =>
  (args, rows) => {
    const paired = allOf(...args.map(present));
    const [x, y] = args.map((arg) => statistic("stddev_samp", [arg], rows, paired));
    return `(${statistic("covar_samp", args, rows, paired)} / nullif(${x} * ${y}, 0))`;
  };

/** What `commonCalls` needs from a dialect. */
export interface Picking {
  /** A navigation function with its null treatment; undefined if the dialect lacks that. */
  navigation(name: string, args: readonly (string | number)[], ignoreNulls: boolean): string | undefined;
  /** `x` in the row with the least or greatest `position`. */
  pick(x: string, position: string, end: "min" | "max", rows: Rows, condition?: string): string;
  /** `x` in each row, nulls too, as an array in row order. */
  gather(x: string, rows: Rows, condition?: string): string;
  element(array: string, n: number): string;
}

export function commonCalls({ navigation, pick, gather, element }: Picking) {
  const native = (name: string, args: (string | number)[], rows: Rows, { ignoreNulls }: Call): string | undefined => {
    const sql = navigation(name, args, ignoreNulls);
    return sql && rows.inOrder(sql);
  };
  const edge =
    (name: string, end: "min" | "max"): CallSpelling =>
    ([x], rows, node) =>
      native(name, [x], rows, node) ?? pick(x, rows.position(), end, rows, node.ignoreNulls ? present(x) : "");
  const extreme =
    (descending: boolean): CallSpelling =>
    ([x, key], rows, { args }) =>
      pick(x, rows.position({ sql: key, type: args[1].type, nullable: false, descending }), "min", rows, present(key));
  const ranking =
    (name: string): CallSpelling =>
    (_, rows) =>
      rows.ranked(`${name}()`);
  const shift =
    (name: string): CallSpelling =>
    ([x, ...fallback], rows, node) =>
      node.parameter === 0
        ? x
        : rows.ordered(navigation(name, [x, stepsOf(node), ...fallback], node.ignoreNulls) as string);
  return {
    rowNumber: (_, rows) => rows.position(),
    rank: ranking("rank"),
    denseRank: ranking("dense_rank"),
    percentRank: ranking("percent_rank"),
    cumeDist: ranking("cume_dist"),
    ntile: (_, rows, node) => rows.ordered(call("ntile", stepsOf(node))),
    lag: shift("lag"),
    lead: shift("lead"),
    first: edge("first_value", "min"),
    last: edge("last_value", "max"),
    nthValue: ([x], rows, node) =>
      native("nth_value", [x, stepsOf(node)], rows, node) ??
      element(gather(x, rows, node.ignoreNulls ? present(x) : ""), stepsOf(node)),
    minBy: extreme(false),
    maxBy: extreme(true),
    count: ([x], rows) => rows.aggregate((arg) => call("count", arg === "1" ? "*" : arg), [x ?? "1"]),
    countIf: (args, rows) => castAs(call("coalesce", rows.aggregate(spelt("sum"), args), 0), "BIGINT"),
    min: aggregate("min"),
    max: aggregate("max"),
    boolAnd: aggregate("bool_and"),
    boolOr: aggregate("bool_or"),
  } satisfies Record<string, CallSpelling>;
}

export function spreadCalls(statistic: Statistic) {
  const of =
    (name: string): CallSpelling =>
    (args, rows) =>
      statistic(name, args, rows);
  return {
    stddev: of("stddev_samp"),
    stddevPop: of("stddev_pop"),
    variance: of("var_samp"),
    varPop: of("var_pop"),
    covarSamp: of("covar_samp"),
    covarPop: of("covar_pop"),
    corr: correlation(statistic),
  };
}
