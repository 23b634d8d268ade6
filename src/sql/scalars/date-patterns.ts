// Date patterns. Spark reads them itself. Elsewhere each field is spelt out, since those engines' patterns are laxer.
import { STATES_OFFSET } from "../../../plan/functions/scalars/conversions.js";
import { constantText } from "../../../plan/functions/scalars/signatures.js";
import { STRING, TIMESTAMP } from "../../../plan/types.js";
import { dateGrammar, fieldIndex } from "../../../plan/values/date-parser.js";
import {
  DAY_NAMES,
  formatOffset,
  hasLetter,
  MONTH_NAMES,
  type PatternField,
  type PatternPart,
  patternParts,
} from "../../../plan/values/date-pattern.js";
import { extract } from "../common.js";
import type { Dialect } from "../dialect.js";
import { call, castAs, choose, refuse } from "../text.js";
import { raising, type Spelling, type Spellings } from "./spelling.js";
import { epochMicros, instantSql, plusMicros, wallClockSql } from "./zones.js";

const matches = (sql: string, source: string, { name, string }: Dialect): string =>
  name === "DuckDB"
    ? call("regexp_matches", sql, string(source))
    : `${sql} ${name === "Spark" ? "RLIKE" : "~"} ${string(source)}`;

function sparkPattern(parts: readonly PatternPart[], { string }: Dialect): string {
  const spelt = parts.map((part) =>
    "letter" in part
      ? part.letter.repeat(part.width)
      : "bracket" in part
        ? part.bracket
        : `\0${part.text.replaceAll("'", "''")}\0`,
  );
  // Neighbouring texts share their quotes, since two in a row would be a quote of the text's own.
  return string(
    spelt
      .join("")
      .replaceAll("\0\0", "")
      .replace(/\0((?:'')+)\0/g, "$1")
      .replaceAll("\0", "'"),
  );
}

function fieldSql(x: string, field: PatternField, dialect: Dialect): string {
  const { letter, width } = field;
  const part = (name: string): string => castAs(call("floor", extract(name, x)), "INT");
  const named = (names: string[], place: string): string =>
    `(ARRAY[${names.map((name) => `'${width === 4 ? name : name.slice(0, 3)}'`)}])[${place}]`;
  const padded = (sql: string, size = width): string =>
    call("lpad", castAs(sql, "TEXT"), castAs(call("greatest", size, `length(${castAs(sql, "TEXT")})`), "INT"), "'0'");
  const [hour, offset] = [part("HOUR"), dialect.string(formatOffset(0, field))];
  return {
    y: padded(width === 2 ? `${part("YEAR")} % 100` : part("YEAR")),
    M: width < 3 ? padded(part("MONTH")) : named(MONTH_NAMES, part("MONTH")),
    d: padded(part("DAY")),
    D: padded(part("DOY")),
    E: named(DAY_NAMES, part("ISODOW")),
    Q: width < 3 ? padded(part("QUARTER")) : `'Q' || ${part("QUARTER")}`,
    H: padded(hour),
    k: padded(`(${hour} + 23) % 24 + 1`),
    K: padded(`${hour} % 12`),
    h: padded(`(${hour} + 11) % 12 + 1`),
    m: padded(part("MINUTE")),
    s: padded(part("SECOND")),
    S: `left(${padded(`(${epochMicros(x, dialect)} % 1000000 + 1000000) % 1000000`, 6)} || '000', ${width})`,
    a: choose(`${hour} < 12`, "'AM'", "'PM'"),
    X: offset,
    x: offset,
    Z: offset,
  }[letter];
}

const dateFormat: Spelling = ([instant], { args }, dialect) => {
  const [parts, zone] = [patternParts(constantText(args[1]) as string), constantText(args[2])];
  if (zone && hasLetter(parts, "XxZ")) refuse("dateFormat() with an offset in a time zone", dialect.name);
  const x = wallClockSql(instant, zone, dialect);
  if (dialect.name === "Spark") return call("date_format", x, sparkPattern(parts, dialect));
  const texts = parts.map((part) =>
    "letter" in part ? fieldSql(x, part, dialect) : dialect.string("text" in part ? part.text : ""),
  );
  return choose(`${instant} IS NOT NULL`, texts.join(" || "));
};

/** The wall-clock time in the text, less its offset if it has one. */
function parsed(x: string, pattern: string, dialect: Dialect): string {
  const grammar = dateGrammar(pattern);
  if (dialect.name === "DuckDB" && grammar.fields.length > 9)
    refuse("A date pattern with ten fields or more", dialect.name);
  const source = `(?i)${grammar.source}`;
  const text = (letters: string): string | undefined => {
    const group = fieldIndex(grammar, letters) + 1;
    if (group === 0) return undefined;
    return dialect.name === "DuckDB"
      ? `nullif(regexp_extract(${x}, ${dialect.string(source)}, ${group}), '')`
      : `(regexp_match(${x}, ${dialect.string(source)}))[${group}]`;
  };
  const whole = (sql: string): string => castAs(sql, "INT");
  const read = (letters: string, otherwise: number, convert = whole): string => {
    const sql = text(letters);
    return sql ? call("coalesce", convert(sql), otherwise) : `${otherwise}`;
  };
  const widthOf = (letter: string): number => grammar.fields[fieldIndex(grammar, letter)]?.width ?? 0;
  const months = MONTH_NAMES.map((name) => `'${name.slice(0, 3).toLowerCase()}'`);
  const year = read("y", 1970, (sql) => `${whole(sql)} + ${widthOf("y") === 2 ? 2000 : 0}`);
  const month = read(
    "M",
    1,
    widthOf("M") > 2 ? (sql) => `array_position(ARRAY[${months}], lower(left(${sql}, 3)))` : whole,
  );
  const hour = `${read("Hk", 0)} % 24 + ${read("hK", 0)} % 12 + ${read("a", 0, (sql) => choose(`upper(${sql}) = 'PM'`, "12"))}`;
  const offset = read("XxZ", 0, (sql) => {
    const digits = `rpad(replace(substr(${sql}, 2), ':', ''), 4, '0')`;
    return `${choose(`left(${sql}, 1) = '-'`, "-1", "1")} * (${whole(`left(${digits}, 2)`)} * 60 + ${whole(`right(${digits}, 2)`)})`;
  });
  const seconds = castAs(`((${hour}) * 60 + ${read("m", 0)} - ${offset}) * 60 + ${read("s", 0)}`, "BIGINT");
  const micros = `${seconds} * 1000000 + ${read("S", 0, (sql) => whole(`rpad(${sql}, 6, '0')`))}`;
  const midnight = castAs(call("make_date", year, month, read("d", 1)), "TIMESTAMP");
  return choose(
    matches(x, source, dialect),
    plusMicros(midnight, micros, dialect),
    plusMicros("TIMESTAMP '1970-01-01'", raising("not by the pattern", x), dialect),
  );
}

const toTimestamp: Spelling = ([x], { args }, dialect) => {
  const [pattern, zone] = [constantText(args[1]), constantText(args[2])];
  if (!pattern) {
    const cast = dialect.cast(x, STRING, TIMESTAMP);
    return choose(matches(x, STATES_OFFSET, dialect), cast, instantSql(cast, zone, dialect));
  }
  const parts = patternParts(pattern);
  const [letter, hasOffset] = [dialect.name === "Spark" ? "E" : "D", hasLetter(parts, "XxZ")];
  if (hasLetter(parts, letter)) refuse(`Reading a date by a pattern with ${letter}`, dialect.name);
  if (zone && hasOffset && parts.some((part) => "bracket" in part))
    refuse("Reading a date with an optional offset in a time zone", dialect.name);
  const read =
    dialect.name === "Spark" ? call("to_timestamp", x, sparkPattern(parts, dialect)) : parsed(x, pattern, dialect);
  return hasOffset ? read : instantSql(read, zone, dialect);
};

export const PATTERN_SPELLINGS = { dateFormat, toTimestamp } satisfies Spellings;
