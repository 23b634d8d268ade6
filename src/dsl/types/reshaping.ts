// The checks and results of `pivot()` and `unpivot()`.
import type { ItemsRow } from "./items.js";
import type { Checked, ColumnParts, InputOf, IsUnion, Members, PartsOf } from "./parts.js";
import type { Missing, Problems } from "./problems.js";
import type { Comparison } from "./results.js";
import type { FromPairs, PairOf, PairsOf } from "./rows.js";
import type { NamedType } from "./verbs.js";

export type CheckedPivot<Known, Column, Value> = Checked<
  Column,
  Problems<[Known, Known, false], Comparison<InputOf<Column>, PartsOf<Value>>[2], "groupBy">
>;

/** The compiler cannot print a `Date`. */
type Label<Value> = Value extends string | number | bigint | boolean | null ? `${Value}` : string;

type CellPairs<Value, Results, Name = keyof Results> = Name extends keyof Results & string
  ? PairOf<true extends IsUnion<keyof Results> ? `${Label<Value>}_${Name}` : Label<Value>, Results[Name]>
  : never;

export type PivotedRow<Keys, Value, Results> = FromPairs<
  PairsOf<Keys> | (string extends keyof Results ? PairOf<string, unknown> : CellPairs<Value, Results>)
>;

type Mismatches<Known, Name, All = Name> = Name extends unknown
  ? Problems<[Known, Known, false], Comparison<ColumnParts<Name>, ColumnParts<Exclude<All, Name>>>[2], "row">
  : never;

/** Each column is held against the first, which keeps the check linear. */
export type CheckedAlike<Known, Columns> = Checked<
  Columns,
  | Missing<Known, Members<Columns>>
  | (Columns extends readonly [infer First, ...unknown[]] ? Mismatches<Known, First, Members<Columns>> : never)
>;

export type UnpivotedRow<Known, Row, Ids, Columns, NameColumn, ValueColumn> = FromPairs<
  | PairsOf<ItemsRow<Known, Row, [Ids]>>
  | PairOf<NameColumn, Members<Columns>>
  | PairOf<ValueColumn, NamedType<Known, Row, Members<Columns>>>
>;
