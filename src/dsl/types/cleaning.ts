// The checks and results of `fillna()` and `dropna()`.
import type { SureNames } from "./items.js";
import type { Checked, ColumnParts, Described, IsDynamic, Operand } from "./parts.js";
import type { Problems } from "./problems.js";
import type { TypeIn } from "./resolve.js";
import type { Coalesce } from "./results.js";
import type { FromPairs, NamesOf, PairOf, WithColumns } from "./rows.js";
import type { NamedType } from "./verbs.js";

type Filled<Name, Value> = Coalesce<ColumnParts<`${Name & (string | number)}`>, [Value]>;

export type CheckedFills<Known, Values> = {
  [Name in keyof Values]: Checked<
    Values[Name],
    Values[Name] extends NonNullable<Operand> | Described
      ? Problems<[Known, Known, false], Filled<Name, Values[Name]>[2], "row">
      : "expected a value that is not null"
  >;
};

/** A name that only the running program knows leaves the types as they are. */
type FilledPairs<Known, Row, Values, Name = keyof Values> = Name extends keyof Values & (string | number)
  ? true extends IsDynamic<`${Name}`>
    ? never
    : PairOf<`${Name}`, TypeIn<[Known, Row, false], Filled<Name, Values[Name]>>>
  : never;

export type FilledRow<Known, Row, Values> = WithColumns<Row, FromPairs<FilledPairs<Known, Row, Values>>>;

type CompletePairs<Known, Row, Name> = Name extends string
  ? PairOf<Name, Exclude<NamedType<Known, Row, Name>, null>>
  : never;

export type CompleteRow<Known, Row, Names extends readonly unknown[]> = WithColumns<
  Row,
  FromPairs<CompletePairs<Known, Row, Names extends readonly [] ? NamesOf<Known> : SureNames<Names>>>
>;
