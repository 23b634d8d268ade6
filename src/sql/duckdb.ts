import { MAX_PRECISION } from "../../plan/types.js";
import { named } from "./common.js";
import { aggregate, present } from "./common-calls.js";
import type { Dialect, Rows } from "./dialect.js";
import { quantile, skipsRows } from "./duckdb-quantiles.js";
import { ewm } from "./ewm.js";
import { isFirstOfValue, whereGrowing } from "./growing.js";
import { regressionCalls } from "./regression.js";
import { scalarsByTopic } from "./scalars/index.js";
import { orEmpty } from "./standard/calls.js";
import { standardDialect } from "./standard/dialect.js";
import { asText, finiteTest, power } from "./standard/flavour.js";
import { spreadCalls } from "./statistics.js";
import { call, castAs, choose, spelt } from "./text.js";

const wide = (sql: string, scale: number): string => castAs(sql, `DECIMAL(${MAX_PRECISION}, ${scale})`);

/** A decimal's digits followed by `zeros`, as a 128-bit integer. */
const digitsOf = (sql: string, zeros: number): string =>
  castAs(`replace(${asText(sql)}, '.', '')${zeros > 0 ? ` || '${"0".repeat(zeros)}'` : ""}`, "HUGEINT");

/** DuckDB's own division of decimals gives a double. */
function quotient(a: string, b: string, scaleA: number, scaleB: number, scale: number): string {
  const shift = scale - scaleA + scaleB;
  return `(${wide(`${digitsOf(a, shift)} // ${digitsOf(b, -shift)}`, 0)} * .${"1".padStart(scale, "0")})`;
}

const standard = standardDialect({
  name: "DuckDB",
  string,
  text: asText,
  collation: () => "",
  matches: (sql, pattern) => call("regexp_matches", sql, pattern),
  wide,
  quotient,
  mean: (sum, count, sumScale, scale) => quotient(sum, call("nullif", count, 0), sumScale, 0, scale + 1),
  divisor: (a, b) => choose(`${b} = 0 AND ${present(a)}`, "error('division by zero')", b),
  // Its cast of text such as 5e-9 rounds on the 5, however far off that is.
  printed: (sql, scale) => wide(choose(`abs(${sql}) < 1e-${scale + 1}`, "'0'", asText(sql)), scale),
  micros: spelt("to_microseconds"),
  epochMicros: spelt("epoch_us"),
  sorted: (rows) => rows.aggregate,
  navigation: (name, args, ignoreNulls) => `${name}(${args.join(", ")}${ignoreNulls ? " IGNORE NULLS" : ""})`,
  rescans: (node, shape) =>
    shape === "irregular" &&
    (node.fn === "countDistinct" || (["median", "percentile"].includes(node.fn) && skipsRows(node))),
  pick: (x, position, end, rows, condition) => rows.aggregate(spelt(`arg_${end}_null`), [x, position], condition),
});

/** NaN and Infinity would be an error, so they go in as 0 and come back as the NaN of `x - x`. */
function statistic(name: string, args: readonly string[], rows: Rows, condition?: string): string {
  const finite = args.map((x) => choose(finiteTest(x), x, present(x), "0"));
  const poison = rows.aggregate(spelt("sum"), [args.map((x) => `${x} * 0`).join(" + ")], condition);
  return `(${rows.aggregate(spelt(name), finite, condition)} + ${poison})`;
}

function string(text: string): string {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return text.includes("\0") ? `(${quoted.replaceAll("\0", "' || chr(0) || '")})` : quoted;
}

export const DUCKDB: Dialect = {
  ...standard,
  // It counts the rows that pass a FILTER one by one for each frame, but counts values with a tree.
  filtered: (spell, args, condition) =>
    /^count\([*1]\)$/.test(spell(...args)) ? spell(choose(condition, "1")) : standard.filtered(spell, args, condition),
  scalars: {
    ...standard.scalars,
    ...scalarsByTopic(() => DUCKDB),
    pow: (args, node) => power(call("pow", ...args), args, node),
    exp: named("exp"),
    // It maps case one character at a time.
    lower: ([x]) => `lower(regexp_replace(replace(${x}, 'İ', 'i̇'), '(\\pL)Σ(\\PL|$)', '\\1ς\\2', 'g'))`,
    upper: ([x]) => `upper(replace(${x}, 'ß', 'SS'))`,
  },
  calls: {
    ...standard.calls,
    ...spreadCalls(statistic),
    ...regressionCalls(statistic),
    product: aggregate("product"),
    listAgg: ([x], rows, { separator = "" }) =>
      rows.aggregate(
        (value, position) => `string_agg(${value}, ${string(separator)} ORDER BY ${position})`,
        [x, rows.position()],
      ),
    median: ([x], rows, node) => quantile(x, rows, node, 0.5),
    percentile: ([x], rows, node) => quantile(x, rows, node, node.parameter),
    collectSet: whereGrowing((x, type, rows, list) => {
      const values = rows.aggregate(spelt("list"), [x], isFirstOfValue(x, type, rows));
      return orEmpty(call("list_sort", values), list);
    }, standard.calls.collectSet),
    ewm,
  },
};
