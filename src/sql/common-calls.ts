// The aggregates and window functions that every dialect spells alike.
import type { Call } from "../../plan/logical.js";
import type { DataType } from "../../plan/types.js";
import type { CallSpelling, Rows } from "./dialect.js";
import { nullsLastKey } from "./partition.js";
import { call, castAs, choose, MOST_STEPS, spelt } from "./text.js";

export const aggregate =
  (name: string): CallSpelling =>
  (args, rows) =>
    rows.aggregate(spelt(name), args);

export const present = (sql: string): string => `${sql} IS NOT NULL`;
export const stepsOf = ({ parameter }: Call): number => Math.min(parameter, MOST_STEPS);
export const RUNNING = " ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW";

/** No engine has it. Unless the frame is the whole partition, its values are gathered for each row. */
const rollingRank: CallSpelling = ([x], rows, { args: [{ type }] }) => {
  if (rows.shape === "whole")
    return choose(present(x), rows.over("rank()", [{ sql: x, type, nullable: true, nullsFirst: false }]));
  const isSmaller = (other: string): string => `${other} < ${x}${rows.dialect.collation(type)}`;
  const isSpark = rows.dialect.name === "Spark";
  if (isSpark) rows.noteCost("gathered");
  const smaller = isSpark
    ? `size(filter(${rows.aggregate(spelt("collect_list"), [x])}, _v -> ${isSmaller("_v")}))`
    : rows.query((from) => `SELECT count(${choose(isSmaller("_0"), "_0")}) ${from}`, [x]);
  return choose(present(x), castAs(`${smaller} + 1`, "BIGINT"));
};

/** What `commonCalls` needs from a dialect. */
export interface Picking {
  /** `x` in the row with the least or greatest `position`. */
  pick(x: string, position: string, end: "min" | "max", rows: Rows, condition: string, type: DataType): string;
  /** `x` in each row, nulls too, as an array in row order. */
  gather(x: string, rows: Rows, condition?: string): string;
  element(array: string, n: number): string;
}

export function commonCalls({ pick, gather, element }: Picking) {
  const native = (name: string, args: (string | number)[], rows: Rows, node: Call, backward?: string) => {
    const spell = (fn: string): string | undefined => rows.dialect.navigation(fn, args, node.ignoreNulls);
    const sql = spell(name);
    return sql && rows.inOrder(sql, backward && spell(backward));
  };
  const counted = (x: string, { ignoreNulls }: Call): string => (ignoreNulls ? present(x) : "");
  const edge =
    (name: string, backward: string, end: "min" | "max"): CallSpelling =>
    ([x], rows, node) =>
      native(name, [x], rows, node, backward) ??
      pick(x, rows.position(), end, rows, counted(x, node), node.column.type);
  /** Each row looks n − 1 rows ahead, and the frame's first row then holds the answer. */
  const nthOfRun: CallSpelling = ([x], frame, node) => {
    const rows = frame.steady();
    const condition = counted(x, node);
    const skipped = condition || node.filter ? [nullsLastKey(rows.kept("1", condition))] : [];
    const ahead = rows.ordered(call("lead", x, stepsOf(node) - 1), "", ...skipped);
    const size = rows.aggregate(spelt("count"), ["1"], condition);
    return choose(
      `${size} >= ${stepsOf(node)}`,
      pick(ahead, rows.position(), "min", rows, condition, node.column.type),
    );
  };
  const nthOfArray: CallSpelling = ([x], rows, node) => {
    rows.noteCost("gathered");
    return element(gather(x, rows, counted(x, node)), stepsOf(node));
  };
  const extreme =
    (descending: boolean): CallSpelling =>
    ([x, key], rows, { args }) => {
      const position = rows.position({ sql: key, type: args[1].type, nullable: false, descending });
      return pick(x, position, "min", rows, present(key), args[0].type);
    };
  const ranking =
    (name: string): CallSpelling =>
    (_, rows) =>
      rows.ranked(`${name}()`);
  const shift =
    (name: string): CallSpelling =>
    ([x, ...fallback], rows, node) =>
      node.parameter === 0
        ? x
        : rows.ordered(rows.dialect.navigation(name, [x, stepsOf(node), ...fallback], node.ignoreNulls) as string);
  return {
    rowNumber: (_, rows) => rows.position(),
    rank: ranking("rank"),
    denseRank: ranking("dense_rank"),
    percentRank: ranking("percent_rank"),
    cumeDist: ranking("cume_dist"),
    ntile: (_, rows, node) => rows.ordered(call("ntile", stepsOf(node))),
    lag: shift("lag"),
    lead: shift("lead"),
    first: edge("first_value", "last_value", "min"),
    last: edge("last_value", "first_value", "max"),
    nthValue: (args, rows, node) =>
      native("nth_value", [args[0], stepsOf(node)], rows, node) ??
      (rows.shape === "group" || rows.shape === "irregular" ? nthOfArray : nthOfRun)(args, rows, node),
    rollingRank,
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
