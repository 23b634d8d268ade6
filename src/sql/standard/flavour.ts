// What DuckDB and PostgreSQL spell alike is in this folder. This is what it needs from each, and what all of it uses.
import type { Scalar } from "../../../plan/logical.js";
import type { DataType } from "../../../plan/types.js";
import { constantOf, typeSql } from "../common.js";
import type { Picking } from "../common-calls.js";
import type { Dialect, Rows } from "../dialect.js";
import { castAs, choose } from "../text.js";

/** The few things that the shared spellings need from each of the two. */
export interface Flavour
  extends Pick<Dialect, "name" | "string" | "collation" | "navigation" | "rescans">,
    Pick<Picking, "pick"> {
  /** The operator that tests for a regular expression. */
  matches(sql: string, pattern: string): string;
  /** A decimal with room for any result at this scale. */
  wide(sql: string, scale: number): string;
  /** `a / b` for decimals of the given scales, cut off after `scale` places. */
  quotient(a: string, b: string, scaleA: number, scaleB: number, scale: number): string;
  /** A mean of decimals with enough places for a cast to round it to `scale`. `sum` is null where `count` is 0. */
  mean(sum: string, count: string, sumScale: number, scale: number): string;
  /** The divisor `b`, made an error where it is zero. */
  divisor(a: string, b: string): string;
  /** A value as text that loses nothing. */
  text(sql: string, type: DataType): string;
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
export const NAN = double("NaN");
