// What DuckDB and PostgreSQL spell alike. Both differ from Spark in rounding, NaN, and what a cast accepts.
import type { Scalar } from "../../plan/logical.js";
import { type DataType, decimal, isNumeric, scaleOf, typeName } from "../../plan/types.js";
import {
  arithmetic,
  COMMON_SCALARS,
  commonCalls,
  constantOf,
  extract,
  named,
  operator,
  orHuge,
  type Picking,
  present,
  secondsOf,
  typeSql,
} from "./common.js";
import type { CallSpelling, Dialect, Rows, ScalarSpelling } from "./dialect.js";
import { call, castAs, choose, MOST_STEPS, refuse, spelt } from "./text.js";

/** The few things that the shared spellings need from each of the two. */
export interface Flavour extends Pick<Dialect, "name" | "collation">, Pick<Picking, "navigation" | "pick"> {
  /** The operator that tests for a regular expression. */
  matches(sql: string, pattern: string): string;
  /** A decimal with room for any result at this scale. */
  wide(sql: string, scale: number): string;
  /** `a / b` for decimals of the given scales, cut off after `scale` places. */
  quotient(a: string, b: string, scaleA: number, scaleB: number, scale: number): string;
  /** The divisor `b`, made an error where it is zero. */
  divisor(a: string, b: string): string;
  /** A double as the decimal that it prints as, rounded to `scale` places. */
  printed(sql: string, scale: number): string;
  /** A whole number of microseconds as an interval. */
  micros(sql: string): string;
  /** A timestamp as microseconds from 1970. */
  epochMicros(sql: string): string;
  /** An aggregate with ORDER BY or DISTINCT. */
  sorted(rows: Rows): Rows["aggregate"];
}

export const type = (of: DataType): string => typeSql(of, "FLOAT8", "TEXT", (element) => `${element}[]`);
export const double = (text: string): string => castAs(`'${text}'`, "FLOAT8");
/** C's `pow` is 1 for a base of ±1 and an exponent that is not finite, where Java's is NaN. */
export const power = (sql: string, [x, y]: readonly string[], { args }: Scalar): string =>
  Number.isFinite(constantOf(args[1])) ? sql : choose(`abs(${x}) = 1 AND NOT ${finiteTest(y)}`, NAN, sql);
export const asText = (sql: string): string => castAs(sql, "TEXT");
export const finiteTest = (sql: string): string => `abs(${sql}) < ${double("Infinity")}`;
const NAN = double("NaN");

const DAY = "[0-9]{4}-[0-9]{1,2}-[0-9]{1,2}";
const NUMBER = "[+-]?([0-9]+[.]?[0-9]*|[.][0-9]+)(e[+-]?[0-9]+)?";
/** Each would read some other text as a value where Spark gives an error: `1.5` as an int, `today` as a date. */
const READABLE: Partial<Record<DataType["kind"], string>> = {
  int: "[+-]?[0-9]+",
  bigint: "[+-]?[0-9]+",
  decimal: NUMBER,
  double: `${NUMBER}|[+-]?inf(inity)?|nan`,
  boolean: "[tfyn01]|true|false|yes|no",
  date: `${DAY}([t ].*)?`,
  timestamp: `${DAY}([t ]([01]?[0-9]|2[0-3]):[0-9]+(:[0-5].*|[^:].*)?)?`,
};

/** As Java prints it: `1.0`, `0.001`, `1.0E7`. */
function doubleText(x: string): string {
  const withPoint = (sql: string): string => `regexp_replace(${sql}, '^(-?[0-9]+)[.]?$', '\\1.0')`;
  const digits = `trim(BOTH '0' FROM regexp_replace(${asText(x)}, '[-.]|e.*', '', 'g'))`;
  const mantissa = `regexp_replace(${digits}, '^(.)', '\\1.')`;
  const exponent = castAs(`round(log10(abs(${x})) - log10(${castAs(mantissa, "FLOAT8")}))`, "INT");
  return choose(
    ...[`${x} = 0 OR abs(${x}) >= ${double("0.001")} AND abs(${x}) < 1e7`, withPoint(asText(x))],
    ...[finiteTest(x), `${choose(`${x} < 0`, "'-'", "''")} || ${withPoint(mantissa)} || 'E' || ${exponent}`],
    ...[`${x} = ${NAN}`, "'NaN'", `${x} > 0`, "'Infinity'", `${x} < 0`, "'-Infinity'"],
  );
}

function castSql(x: string, from: DataType, to: DataType, flavour: Flavour): string {
  const { wide } = flavour;
  const plain = (sql: string): string => castAs(sql, type(to));
  if (from.kind === "list") {
    const element = to.kind === "list" ? to.element.kind : "";
    if (from.element.kind === "null" ? element : from.element.kind === "int" && /int|double/.test(element))
      return plain(x);
    refuse(`cast() from ${typeName(from)} to ${typeName(to)}`, flavour.name);
  }
  if (from.kind === "string") {
    const text = `trim(BOTH ' ' || chr(9) || chr(10) || chr(13) FROM ${x})`;
    const checked = choose(flavour.matches(text, `'(?i)^(${READABLE[to.kind]})$'`), text, `'not valid: ' || ${x}`);
    if (to.kind === "decimal")
      return plain(choose(`abs(${castAs(checked, "FLOAT8")}) < 1e-${to.scale + 1}`, "'0'", checked));
    if (to.kind !== "timestamp") return plain(checked);
    const cut = `regexp_replace(${checked}, '([.][0-9]{6})[0-9]+', '\\1')`;
    return choose(flavour.matches(x, "':.*[-+A-Z]'"), `timezone('UTC', ${castAs(cut, "TIMESTAMPTZ")})`, plain(cut));
  }
  if (to.kind === "string") {
    return from.kind === "double" ? doubleText(x) : plain(from.kind === "decimal" ? wide(x, from.scale) : x);
  }
  if (to.kind === "boolean") return `(${x} <> 0)`;
  if (from.kind === "boolean") return plain(castAs(x, "INT"));
  if (from.kind === "timestamp" && isNumeric(to)) {
    const seconds = `(${wide(flavour.epochMicros(x), 0)} * 0.000001)`;
    return to.kind === "double" || to.kind === "decimal"
      ? castSql(seconds, decimal(24, 6), to, flavour)
      : plain(`floor(${seconds})`);
  }
  if (to.kind === "timestamp" && isNumeric(from)) {
    const micros = `trunc(${from.kind === "double" ? x : wide(x, scaleOf(from))} * 1000000)`;
    return `(TIMESTAMP '1970-01-01' + ${flavour.micros(castAs(micros, "BIGINT"))})`;
  }
  if (to.kind === "decimal" && from.kind === "double") return plain(flavour.printed(orHuge(x, double), to.scale));
  // DuckDB's own cast can miss the nearest double.
  if (to.kind === "double" && from.kind === "decimal" && from.precision > 15) return plain(asText(x));
  const dropsFraction = type(to) === "BIGINT" && (from.kind === "double" || scaleOf(from) > 0);
  return plain(dropsFraction ? call("trunc", x) : x);
}

function scalarsOf(flavour: Flavour) {
  const { wide, collation } = flavour;
  const exact =
    (symbol: string): ScalarSpelling =>
    ([a, b], node) => {
      if (node.type.kind !== "decimal") return arithmetic(symbol)([a, b], node);
      return castAs(`${wide(a, scaleOf(node.args[0].type))} ${symbol} ${b}`, type(node.type));
    };
  const divide: ScalarSpelling = ([a, b], { type: result, args }) => {
    if (result.kind !== "decimal") return `(${a} / ${b})`;
    const [scaleA, scaleB] = args.map((arg) => scaleOf(arg.type));
    return castAs(flavour.quotient(a, b, scaleA, scaleB, result.scale + 1), type(result));
  };
  const nonZero =
    (spell: ScalarSpelling): ScalarSpelling =>
    ([a, b], node) =>
      spell([a, constantOf(node.args[1]) ? b : flavour.divisor(a, b)], node);
  const compare =
    (symbol: string): ScalarSpelling =>
    ([a, b], { args }) =>
      `(${a}${collation(args[0].type)} ${symbol} ${b})`;
  const whole =
    (name: string): ScalarSpelling =>
    ([x], { type: result, args }) =>
      type(args[0].type) === "BIGINT" ? x : castAs(call(name, x), type(result));
  const field =
    (name: string): ScalarSpelling =>
    ([x]) =>
      castAs(name === "SECOND" ? call("floor", extract(name, x)) : extract(name, x), "BIGINT");
  const count = (sql: string): string =>
    castAs(choose(`${sql} < 0`, "0", `${sql} > ${MOST_STEPS}`, `${MOST_STEPS}`, sql), "INT");
  return {
    ...COMMON_SCALARS,
    add: exact("+"),
    sub: exact("-"),
    mul: exact("*"),
    div: nonZero(divide),
    tryDiv: ([a, b], node) => divide([a, call("nullif", b, 0)], node),
    mod: nonZero(exact("%")),
    round: ([x, digits], { type: result, args }) => {
      const places = constantOf(args[1]) as number;
      if (result.kind !== "double") return castAs(call("round", wide(x, scaleOf(args[0].type)), digits), type(result));
      // Beyond this size a double has no digit in that place, nor would it fit a decimal.
      if (Math.abs(places) > 20) refuse(`round() of a double to ${places} digits`, flavour.name);
      const rounded =
        places < 0 ? call("round", flavour.printed(`trunc(${x})`, 0), digits) : flavour.printed(x, places);
      return choose(`abs(${x}) < 1e${17 - places}`, castAs(asText(rounded), "FLOAT8"), x);
    },
    floor: whole("floor"),
    ceil: whole("ceil"),
    sqrt: ([x]) => choose(`${x} < 0`, NAN, call("sqrt", x)),
    log: ([x]) => call("ln", choose(`${x} > 0`, x)),
    lt: compare("<"),
    le: compare("<="),
    gt: compare(">"),
    ge: compare(">="),
    year: field("YEAR"),
    month: field("MONTH"),
    day: field("DAY"),
    hour: field("HOUR"),
    minute: field("MINUTE"),
    second: field("SECOND"),
    dayOfWeek: (args, node) => `(${field("DOW")(args, node)} + 1)`,
    dateAdd: ([x, days]) => `(${x} + ${castAs(days, "INT")})`,
    dateDiff: operator("-"),
    addInterval: ([x, months, micros]) => `(${x} + ${months} * INTERVAL '1 month' + ${flavour.micros(micros)})`,
    substring: ([x, from, length], { args }) => {
      const isPlain = args.slice(1).every((arg) => (constantOf(arg) ?? 0) >= 1 && (constantOf(arg) as number) < 1e9);
      if (isPlain) return call("substr", x, from, ...(length ? [length] : []));
      const skipped = choose(`${from} < 0`, `length(${x}) + ${from}`, `${from} = 0`, "0", `${from} - 1`);
      return call(
        "substr",
        length ? call("left", x, count(`${castAs(skipped, "BIGINT")} + ${length}`)) : x,
        `${count(skipped)} + 1`,
      );
    },
    contains: ([x, part]) => `(strpos(${x}, ${part}) > 0)`,
    startsWith: named("starts_with"),
    endsWith: ([x, part]) => `(right(${x}, length(${part})) = ${part})`,
  } satisfies Record<string, ScalarSpelling>;
}

function callsOf(flavour: Flavour) {
  const { collation, sorted } = flavour;
  const gather: Picking["gather"] = (x, rows, condition) =>
    sorted(rows)((value, position) => `array_agg(${value} ORDER BY ${position})`, [x, rows.position()], condition);
  const orEmpty = (sql: string, list: DataType): string => call("coalesce", sql, castAs("ARRAY[]", type(list)));
  /** From deviations, since sums of powers cancel. Less the least value, a constant column is exactly zero. */
  const moment =
    (power: number, less: string): CallSpelling =>
    ([x], rows) => {
      const shifted = (from: string): string => `(SELECT _0 - min(_0) OVER () AS _v ${from}) AS _s`;
      const deviations = (from: string): string => `(SELECT _v - avg(_v) OVER () AS _d FROM ${shifted(from)}) AS _t`;
      const ratio = `avg(pow(_d, ${power})) / pow(nullif(avg(_d * _d), 0), ${power / 2})${less}`;
      return rows.query((from) => `SELECT ${ratio} FROM ${deviations(from)}`, [x], present(x));
    };
  return {
    ...commonCalls({ ...flavour, gather, element: (array, n) => `(${array})[${n}]` }),
    sum: (args, rows, { column }) => {
      const sum = rows.aggregate(spelt("sum"), args);
      return column.type.kind === "double" ? sum : castAs(sum, type(column.type));
    },
    avg: (args, rows, { column: { type: result }, args: [input] }) => {
      const of = (name: string): string => rows.aggregate(spelt(name), args);
      if (result.kind !== "decimal") return input.type.kind === "double" ? of("avg") : castAs(of("avg"), "FLOAT8");
      const count = call("nullif", of("count"), 0);
      return castAs(flavour.quotient(of("sum"), count, scaleOf(input.type), 0, result.scale + 1), type(result));
    },
    skewness: moment(3, ""),
    kurtosis: moment(4, " - 3"),
    mode: ([x], rows, { args }) => {
      const order = `count(*) DESC, _0${collation(args[0].type)}`;
      return rows.query((from) => `SELECT _0 ${from} GROUP BY _0 ORDER BY ${order} LIMIT 1`, [x], present(x));
    },
    countDistinct: (args, rows) => sorted(rows)((x) => `count(DISTINCT ${x})`, args),
    collectList: ([x], rows, { column }) => orEmpty(gather(x, rows, present(x)), column.type),
    collectSet: ([x], rows, { column }) => {
      const suffix = collation(column.type);
      const spell = (value: string): string => `array_agg(DISTINCT ${value}${suffix} ORDER BY ${value}${suffix})`;
      return orEmpty(sorted(rows)(spell, [x], present(x)), column.type);
    },
  } satisfies Record<string, CallSpelling>;
}

export const standardDialect = (flavour: Flavour) =>
  ({
    name: flavour.name,
    collation: flavour.collation,
    type,
    double,
    identifier: (name) => {
      const isTooLong = flavour.name === "PostgreSQL" && new TextEncoder().encode(name).length > 63;
      if (!name || name.includes("\0") || isTooLong)
        refuse(`The name ${JSON.stringify(name)}`, flavour.name, "Rename it.");
      return `"${name.replaceAll('"', '""')}"`;
    },
    cast: (sql, from, to) => castSql(sql, from, to, flavour),
    interval: (interval) => {
      const parts = [`${interval.months} months`, `${interval.days} days`, `${secondsOf(interval.micros)} seconds`];
      return `INTERVAL '${parts.filter((part) => !part.startsWith("0 ")).join(" ") || "0 days"}'`;
    },
    wallClock: (sql, zone, back) =>
      call("timezone", back ? "'UTC'" : zone, call("timezone", back ? zone : "'UTC'", sql)),
    filtered: (spell, args, condition) => `${spell(...args)} FILTER (WHERE ${condition})`,
    scalars: scalarsOf(flavour),
    calls: callsOf(flavour),
  }) satisfies Partial<Record<keyof Dialect, unknown>> & Partial<Omit<Dialect, "scalars" | "calls">>;
