// PostgreSQL 14 and later, which has no IGNORE NULLS, and allows neither DISTINCT nor ORDER BY in a window's aggregate.
import { BOOLEAN, type DataType } from "../../plan/types.js";
import { extract } from "./common.js";
import { present, RUNNING, spreadCalls, stepsOf } from "./common-calls.js";
import type { CallSpelling, Dialect, Rows, ScalarSpelling } from "./dialect.js";
import { regressionCalls } from "./regression.js";
import { numberKey, WHOLE_FRAME } from "./rows.js";
import { standardDialect } from "./standard/dialect.js";
import { asText, double, finiteTest, power } from "./standard/flavour.js";
import { allOf, call, castAs, choose, refuse, spelt } from "./text.js";

const NAME = "PostgreSQL";

const collation = (type: DataType): string =>
  (type.kind === "list" ? type.element : type).kind === "string" ? ' COLLATE "C"' : "";

const standard = standardDialect({
  name: NAME,
  collation,
  matches: (sql, pattern) => `${sql} ~ ${pattern}`,
  wide: (sql) => castAs(sql, "NUMERIC"),
  // Its own division chooses a scale, and rounding twice can be wrong.
  quotient: (a, b, _scaleA, _scaleB, scale) => `(div(${a} * 1e${scale}, ${b}) * 1e-${scale})`,
  divisor: (_, b) => b,
  printed: (sql, scale) => call("round", castAs(asText(sql), "NUMERIC"), scale),
  micros: (sql) => castAs(`${sql} || ' microseconds'`, "INTERVAL"),
  epochMicros: (sql) => `${extract("EPOCH", sql)} * 1000000`,
  sorted: (rows) => rows.plainAggregate,
  navigation: (name, args, ignoreNulls) => (ignoreNulls ? undefined : call(name, ...args)),
  pick: (x, position, end, rows, condition) => {
    const direction = end === "min" ? "" : " DESC";
    if (!rows.grouped) {
      const place = castAs(rows.aggregate(spelt(end), [position], condition), "INT");
      return rows.ordered(call("nth_value", x, place), WHOLE_FRAME, numberKey(position));
    }
    return `(${rows.aggregate((value, by) => `array_agg(${value} ORDER BY ${by}${direction})`, [x, position], condition)})[1]`;
  },
});

/** With the values before the nulls, a count of the values so far gives the place of the one wanted. */
const shift =
  (name: "lag" | "lead"): CallSpelling =>
  (args, rows, node) => {
    if (!node.ignoreNulls || node.parameter === 0) return standard.calls[name](args, rows, node);
    const [x, ...fallback] = args;
    const seen = rows.ordered(
      call("count", x),
      name === "lag" ? RUNNING.replace("CURRENT ROW", "1 PRECEDING") : RUNNING,
    );
    const place = name === "lag" ? `${seen} - ${stepsOf(node) - 1}` : `${seen} + ${stepsOf(node)}`;
    const nullsLast = { sql: `(${x} IS NULL)`, type: BOOLEAN, nullable: false };
    const value = rows.ordered(
      call("nth_value", x, castAs(choose(`${place} > 0`, place), "INT")),
      WHOLE_FRAME,
      nullsLast,
    );
    return fallback[0] ? call("coalesce", value, ...fallback) : value;
  };

const extreme =
  (name: string, ofBooleans: string): CallSpelling =>
  ([x], rows, { column: { type } }) =>
    rows.aggregate((arg) => call(type.kind === "boolean" ? ofBooleans : name, arg + collation(type)), [x]);

/** `percentile_cont` gives NaN next to an infinity. */
function percentile(x: string, rows: Rows, p: number): string {
  const [low, high] = ["floor", "ceil"].map((end) => `_v[${end}(_p) + 1]`);
  const value = choose(`${low} = ${high}`, low, `(ceil(_p) - _p) * ${low} + (_p - floor(_p)) * ${high}`);
  const sorted = `SELECT array_agg(_0 ORDER BY _0) AS _v, ${double(`${p}`)} * (count(*) - 1) AS _p`;
  return rows.query((from) => `SELECT ${value} FROM (${sorted} ${from}) AS _s`, [x], present(x));
}

/** Its rounding can leave a constant column some spread. */
function statistic(name: string, args: readonly string[], rows: Rows, condition?: string): string {
  const of = (fn: string, ...operands: string[]): string => rows.aggregate(spelt(fn), operands, condition);
  const varies = allOf(...args.map((x) => `${of("min", x)} < ${of("max", x)}`));
  return `(${of(name, ...args)} * ${castAs(varies, "INT")})`;
}

/** It has no such aggregate. Logarithms with 30 places add up to every digit of a double. */
const product: CallSpelling = ([x], rows) => {
  const size = call("abs", x);
  const [least, most] = ["min", "max"].map((name) => rows.aggregate(spelt(name), [size]));
  const log = choose(`${size} > 0 AND ${finiteTest(x)}`, `ln(${castAs(asText(size), "NUMERIC")} + 0e-30)`);
  const logs = rows.aggregate(spelt("sum"), [log]);
  const negatives = rows.aggregate(spelt("count"), [x], `${x} < 0`);
  const unsigned = choose(
    ...[`${least} = 0`, `0 * ${most}`, `NOT ${finiteTest(most)}`, most],
    ...[`${logs} > 709.782712893384`, double("Infinity"), `${logs} < -745.1`, "0"],
    castAs(call("exp", logs), "FLOAT8"),
  );
  return `(${unsigned} * (1 - ${negatives} % 2 * 2))`;
};

const cased =
  (name: string): ScalarSpelling =>
  ([x]) =>
    `(${name}(${x} COLLATE "und-x-icu") COLLATE "C")`;

const calls: Dialect["calls"] = {
  ...standard.calls,
  ...spreadCalls(statistic),
  ...regressionCalls(statistic),
  product,
  listAgg: ([x], rows, { separator = "" }) => {
    const between = POSTGRES.string(separator);
    return (
      rows.inOrder(call("string_agg", x, between)) ??
      rows.plainAggregate(
        (value, position) => `string_agg(${value}, ${between} ORDER BY ${position})`,
        [x, rows.position()],
      )
    );
  },
  lag: shift("lag"),
  lead: shift("lead"),
  min: extreme("min", "bool_and"),
  max: extreme("max", "bool_or"),
  median: ([x], rows) => percentile(x, rows, 0.5),
  percentile: ([x], rows, { parameter }) => percentile(x, rows, parameter),
  ewm: () => refuse("ewm()", NAME),
};

/** An array of arrays is one flat matrix here, so lists cannot be gathered. */
const withoutLists =
  (spell: CallSpelling): CallSpelling =>
  (args, rows, node) =>
    node.args.some(({ type }) => type.kind === "list") && !/^(lag|lead)$/.test(node.fn)
      ? refuse(`${node.fn}() of a list`, NAME)
      : spell(args, rows, node);

export const POSTGRES: Dialect = {
  ...standard,
  // E'…' means the same whatever standard_conforming_strings is.
  string: (text) =>
    text.includes("\0")
      ? refuse("A string with the character U+0000", NAME)
      : `${text.includes("\\") ? "E" : ""}'${text.replace(/['\\]/g, "$&$&")}'`,
  scalars: {
    ...standard.scalars,
    mod: (args, node) =>
      node.type.kind === "double" ? refuse("mod() of a double", NAME) : standard.scalars.mod(args, node),
    // Both would be errors.
    pow: ([x, y], node) => {
      const ofNegative = choose(finiteTest(x), double("NaN"), call("pow", `- ${x}`, y));
      const cases = [`${x} = 0 AND ${y} < 0`, double("Infinity"), `${x} < 0 AND ${y} <> floor(${y})`, ofNegative];
      return power(choose(...cases, call("pow", x, y)), [x, y], node);
    },
    exp: ([x]) =>
      choose(`${x} < -745.1`, "0", `${x} > 709.782712893384`, `${x} * ${double("Infinity")}`, call("exp", x)),
    lower: cased("lower"),
    upper: cased("upper"),
  },
  calls: Object.fromEntries(Object.entries(calls).map(([fn, spell]) => [fn, withoutLists(spell)])) as Dialect["calls"],
};
