import type { FunctionName, ScalarName } from "../../plan/functions/names.js";
import type { Call, Interval, Scalar } from "../../plan/logical.js";
import type { DataType, Typed } from "../../plan/types.js";

export interface Key extends Typed {
  readonly sql: string;
  readonly descending?: boolean;
  readonly nullsFirst?: boolean;
}

export type Spelling = (...args: string[]) => string;

/** The rows that one call sees: a frame or a group. Each `condition` narrows them, on top of the call's filter. */
export interface Rows {
  /** An aggregate that does not depend on row order. */
  aggregate(spell: Spelling, args: readonly string[], condition?: string): string;
  /** The same, for an aggregate that the dialect allows in a group but not over a window. */
  plainAggregate(spell: Spelling, args: readonly string[], condition?: string): string;
  /** A subquery, given the `FROM … WHERE …` of a table of the rows whose columns `_0`, `_1`… are `args`. */
  query(spell: (from: string) => string, args: readonly string[], condition?: string): string;
  /** Each row's number, in the order of `keys` and then in the rows' own. */
  position(...keys: Key[]): string;
  /** `sql` over the frame, if the engine's own frame has exactly these rows in their order. */
  inOrder(sql: string): string | undefined;
  /** `sql` over the ordered partition with ties broken, `first` being ordered before the window's keys. */
  ordered(sql: string, frame?: string, ...first: Key[]): string;
  /** `sql` over the ordered partition, with ties left as peers. */
  ranked(sql: string): string;
  readonly grouped: boolean;
}

export type CallSpelling = (args: readonly string[], rows: Rows, call: Call) => string;
export type ScalarSpelling = (args: readonly string[], node: Scalar) => string;
export type SqlFunctionName = Exclude<FunctionName, "userAggregate" | "apply">;

/** All that differs between engines. */
export interface Dialect {
  readonly name: "Spark" | "DuckDB" | "PostgreSQL";
  readonly calls: Record<SqlFunctionName, CallSpelling>;
  readonly scalars: Record<ScalarName, ScalarSpelling>;
  identifier(name: string): string;
  string(text: string): string;
  double(text: string): string;
  type(type: DataType): string;
  cast(sql: string, from: DataType, to: DataType): string;
  interval(interval: Interval): string;
  /** What makes the type compare by code point: a suffix such as ` COLLATE "C"`, or nothing. */
  collation(type: DataType): string;
  /** A timestamp's wall-clock time in a zone, or with `back` the instant of a wall-clock time. */
  wallClock(sql: string, zone: string, back?: boolean): string;
  /** An aggregate of only the rows where `condition` holds. */
  filtered(spell: Spelling, args: readonly string[], condition: string): string;
}

export function keySql({ sql, type, nullable, descending, nullsFirst = !descending }: Key, dialect: Dialect): string {
  const isDefault = !nullable || (dialect.name === "Spark" && nullsFirst === !descending);
  const nulls = isDefault ? "" : ` NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  return `${sql}${dialect.collation(type)}${descending ? " DESC" : ""}${nulls}`;
}
