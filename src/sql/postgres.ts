// PostgreSQL 14 and later, which has no IGNORE NULLS, and allows neither DISTINCT nor ORDER BY in a window's aggregate.

import type { Call } from "../../plan/logical.js";
import { type DataType, DOUBLE } from "../../plan/types.js";
import { extract } from "./common.js";
import { type Picking, present, RUNNING, stepsOf } from "./common-calls.js";
import type { CallSpelling, Dialect, Rows, ScalarSpelling } from "./dialect.js";
import { countingDistinct, isFirstOfValue, whereGrowing } from "./growing.js";
import { nullsLastKey } from "./partition.js";
import { losslessText } from "./postgres-text.js";
import { regressionCalls } from "./regression.js";
import { scalarsByTopic } from "./scalars/index.js";
import { setOf } from "./standard/calls.js";
import { standardDialect } from "./standard/dialect.js";
import { asText, double, finiteTest, power, type } from "./standard/flavour.js";
import { spreadCalls } from "./statistics.js";
import { allOf, call, castAs, choose, refuse, spelt } from "./text.js";
import { WHOLE_FRAME } from "./window-frame.js";

const NAME = "PostgreSQL";

/** The cast lets a uuid or an enum stand for a string, and leaves text as it is. */
function collation(type: DataType): string {
  if (type.kind === "string") return '::TEXT COLLATE "C"';
  return type.kind === "list" && type.element.kind === "string" ? ' COLLATE "C"' : "";
}

/** Whether its aggregate can take a row out again. Any other starts over whenever the frame's start moves. */
const canSubtract = ({ fn, args }: Call): boolean =>
  fn === "sum" || fn === "avg" ? args[0].type.kind !== "double" : ["count", "boolAnd", "boolOr"].includes(fn);

/** It has no `min_by`. Over a window, looking the row up by its position would seek through a spilled partition. */
const pick: Picking["pick"] = (x, position, end, rows, condition, of) => {
  if (rows.shape === "group") {
    const direction = end === "min" ? "" : " DESC";
    return `(${rows.aggregate((value, by) => `array_agg(${value} ORDER BY ${by}${direction})`, [x, position], condition)})[1]`;
  }
  // Arrays compare by their first elements, but hold only one type. So both go in as text, which loses nothing.
  const spell = (value: string, by: string): string =>
    call(end, `ARRAY[lpad(${asText(by)}, 19, '0'), ${losslessText(value, of)} COLLATE "C"]`);
  return castAs(`(${rows.aggregate(spell, [x, position], condition)})[2]`, type(of));
};

function checkText(text: string): string {
  return text.includes("\0") ? refuse("A string with the character U+0000", NAME) : text;
}

const standard = standardDialect({
  name: NAME,
  // E'…' means the same whatever standard_conforming_strings is.
  string: (text) => `${checkText(text).includes("\\") ? "E" : ""}'${text.replace(/['\\]/g, "$&$&")}'`,
  text: losslessText,
  collation,
  matches: (sql, pattern) => `${sql} ~ ${pattern}`,
  wide: (sql) => castAs(sql, "NUMERIC"),
  // Its own division chooses a scale, and rounding twice can be wrong.
  quotient: (a, b, _scaleA, _scaleB, scale) => `(div(${a} * 1e${scale}, ${b}) * 1e-${scale})`,
  // A mean of fewer than 10^12 values that is no tie differs from one within 12 more places, so rounding twice is safe here.
  mean: (sum, count, _sumScale, scale) => `(round(${sum}, ${scale + 12}) / ${count})`,
  divisor: (_, b) => b,
  printed: (sql, scale) => call("round", castAs(losslessText(sql, DOUBLE), "NUMERIC"), scale),
  micros: (sql) => castAs(`${sql} || ' microseconds'`, "INTERVAL"),
  epochMicros: (sql) => `${extract("EPOCH", sql)} * 1000000`,
  sorted: (rows) => rows.plainAggregate,
  navigation: (name, args, ignoreNulls) => (ignoreNulls ? undefined : call(name, ...args)),
  rescans: (node, shape) => shape === "irregular" || (shape === "sliding" && !canSubtract(node)),
  pick,
});

/** With the values before the nulls, a count of the values so far gives the place of the one wanted. */
const shift =
  (name: "lag" | "lead"): CallSpelling =>
  (args, frame, node) => {
    if (!node.ignoreNulls || node.parameter === 0) return standard.calls[name](args, frame, node);
    const rows = frame.steady();
    const [x, ...fallback] = args;
    const seen = rows.ordered(
      call("count", x),
      name === "lag" ? RUNNING.replace("CURRENT ROW", "1 PRECEDING") : RUNNING,
    );
    const place = name === "lag" ? `${seen} - ${stepsOf(node) - 1}` : `${seen} + ${stepsOf(node)}`;
    const value = rows.ordered(
      call("nth_value", x, castAs(choose(`${place} > 0`, place), "INT")),
      WHOLE_FRAME,
      nullsLastKey(x),
    );
    return fallback[0] ? call("coalesce", value, ...fallback) : value;
  };

const extreme =
  (name: string, ofBooleans: string): CallSpelling =>
  ([x], rows, { column: { type } }) =>
    rows.aggregate((arg) => call(type.kind === "boolean" ? ofBooleans : name, arg + collation(type)), [x]);

/** The value at `place`, from 0, given the value at each whole place. `percentile_cont` gives NaN next to an infinity. */
function interpolated(place: string, valueAt: (place: string) => string): string {
  const [below, above] = ["floor", "ceil"].map((end) => call(end, place));
  const [low, high] = [below, above].map(valueAt);
  return choose(`${low} = ${high}`, low, `(${above} - ${place}) * ${low} + (${place} - ${below}) * ${high}`);
}

function percentile(x: string, rows: Rows, p: number): string {
  if (rows.shape === "whole") {
    const value = rows.kept(x);
    const sorted = [{ sql: value, type: DOUBLE, nullable: true, nullsFirst: false }];
    const place = rows.column(`(${double(`${p}`)} * (nullif(${rows.aggregate(spelt("count"), [x])}, 0) - 1))`);
    return interpolated(place, (at) =>
      rows.over(call("nth_value", value, castAs(`${at} + 1`, "INT")), sorted, WHOLE_FRAME),
    );
  }
  const value = interpolated("_p", (at) => `_v[${at} + 1]`);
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
  const log = choose(
    `${size} > 0 AND ${finiteTest(x)}`,
    `ln(${castAs(losslessText(size, DOUBLE), "NUMERIC")} + 0e-30)`,
  );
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
    const between = rows.dialect.string(separator);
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
  countDistinct: countingDistinct(standard.calls.countDistinct),
  collectSet: whereGrowing(
    (x, type, rows, list) => setOf(x, rows, isFirstOfValue(x, type, rows), list, rows.plainAggregate),
    standard.calls.collectSet,
  ),
  ewm: () => refuse("ewm()", NAME),
};

/** An array of arrays is one flat matrix here, so lists cannot be gathered. */
const withoutLists =
  (spell: CallSpelling): CallSpelling =>
  (args, rows, node) =>
    node.args.some(({ type }) => type.kind === "list") && !/^(lag|lead)$/.test(node.fn)
      ? refuse(`${node.fn}() of a list`, NAME)
      : spell(args, rows, node);

const scalars = {
  mod: (args, node) =>
    node.type.kind === "double" ? refuse("mod() of a double", NAME) : standard.scalars.mod(args, node),
  // Both would be errors.
  pow: ([x, y], node) => {
    const ofNegative = choose(finiteTest(x), double("NaN"), call("pow", `- ${x}`, y));
    const cases = [`${x} = 0 AND ${y} < 0`, double("Infinity"), `${x} < 0 AND ${y} <> floor(${y})`, ofNegative];
    return power(choose(...cases, call("pow", x, y)), [x, y], node);
  },
  exp: ([x]) => choose(`${x} < -745.1`, "0", `${x} > 709.782712893384`, `${x} * ${double("Infinity")}`, call("exp", x)),
  lower: cased("lower"),
  upper: cased("upper"),
} satisfies Record<string, ScalarSpelling>;

const plainCalls = Object.fromEntries(Object.entries(calls).map(([fn, spell]) => [fn, withoutLists(spell)]));

/** With `bind`, every constant that a user gave is a parameter. */
export function postgresDialect(bind?: Dialect["bind"]): Dialect {
  const dialect: Dialect = {
    ...standard,
    ...(bind && { bind: (text, type) => bind(checkText(text), type), string: (text) => bind(checkText(text), "TEXT") }),
    scalars: { ...standard.scalars, ...scalarsByTopic(() => dialect), ...scalars },
    calls: plainCalls as Dialect["calls"],
  };
  return dialect;
}

export const POSTGRES = postgresDialect();
