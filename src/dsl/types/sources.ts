// The row types of `fromRows` and `fromColumns`, and the arrays of `toColumns`.
import type { Gate } from "./parts.js";
import type { KeyIn } from "./resolve.js";
import type { Cell, FromPairs, Narrow, PairOf, PairsOf, WithColumns } from "./rows.js";
import type { RowOf, SchemaWord, UntypedRow, ValueOfWord } from "./schema.js";

type Method = (...args: never) => unknown;
type IsMethod<T> = unknown extends T
  ? false
  : [NonNullable<T>] extends [never]
    ? false
    : [NonNullable<T>] extends [Method]
      ? true
      : false;
type DataKeys<Row> = keyof {
  [Name in keyof Row as Name extends symbol ? never : IsMethod<Row[Name]> extends true ? never : Name]: 0;
};

type Flaws<Rows, All = Rows> = Rows extends unknown
  ? [All] extends [Rows]
    ? undefined extends Rows[keyof Rows]
      ? true
      : [keyof Rows] extends [never]
        ? true
        : [keyof Rows] extends [DataKeys<Rows>]
          ? never
          : true
    : true
  : never;
/** Rules out a signature unless `Rows` is already a row type: one object type, with columns, none undefined or a method. */
export type IfRegular<Rows> = Gate<[Rows] extends [never] ? true : Flaws<Rows>, never>;
export type IfIrregular<Rows> = Gate<IfRegular<Rows>, never>;
/** Rules out a signature while `T` is a type parameter, of which the result could not be worked out. */
export type IfConcrete<T> = [T] extends [object] ? unknown : never;

type KeysOfAny<Rows> = Rows extends unknown ? DataKeys<Rows> : never;
type CellOfAny<Rows, Name> = Rows extends unknown ? (Name extends keyof Rows ? Cell<Rows[Name]> : null) : never;

/** One row type for a union of objects, for objects with optional members, or for instances. */
export type MergedRow<Rows> = unknown extends Rows
  ? UntypedRow
  : [KeysOfAny<Rows>] extends [never]
    ? UntypedRow
    : { [Name in KeysOfAny<Rows>]: CellOfAny<Rows, Name> };

type ElementOf<Column> = Column extends ArrayLike<infer T> ? T : Column extends undefined ? null : unknown;
export type RowOfColumns<Columns> = unknown extends Columns
  ? UntypedRow
  : { -readonly [Name in keyof Columns]-?: Cell<ElementOf<Columns[Name]>> } & {};

/** These words leave a value as it is, so its literal type still holds. A decimal may round it. */
type KeepsValue<Word> =
  Word extends `${"string" | "boolean" | "int" | "double" | "bigint" | "object"}${"" | "[]"}${"" | "?"}` ? true : false;

/** `Given` if it is only narrower than `Declared`, as an enum is than `string`. A list is copied, so it is no tuple. */
type Kept<Given, Declared> = [Given] extends [never]
  ? Declared
  : [Declared] extends [(infer Element)[]]
    ? [Given] extends [readonly (infer Item)[]]
      ? Kept<NonNullable<Item>, Element>[]
      : Declared
    : [Given] extends [Declared]
      ? Given
      : Declared;

type DeclaredCell<Given, Word> = SchemaWord extends Word
  ? unknown
  : [unknown extends Given ? false : KeepsValue<Word>] extends [true]
    ?
        | Kept<NonNullable<Given>, Word extends `object${string}` ? unknown : NonNullable<ValueOfWord<Word>>>
        | (Word extends `${string}?` ? null : never)
    : ValueOfWord<Word>;

type GivenAt<Row, Name> = Row[KeyIn<Row, Name> & keyof Row];
type DeclaredPart<Row, S> = { -readonly [Name in keyof S]: DeclaredCell<GivenAt<Row, Name>, S[Name]> } & {};

/** `RowOf<S>`, with the literal types, enums and object types of `Row`. */
export type SchemaRow<Row, S> = string extends keyof Row ? RowOf<S> : Narrow<DeclaredPart<Row, S>, RowOf<S>>;

type DeclaredPairs<Row, T, Name = keyof T> = Name extends keyof T & (string | number)
  ? PairOf<`${Name}`, DeclaredCell<GivenAt<Row, Name>, T[Name]>>
  : never;

/** `Row`, with the columns that `T` declares replaced or added. */
export type TypesRow<Row, T> = string extends keyof T
  ? UntypedRow
  : FromPairs<Exclude<PairsOf<Row>, [`${keyof T & (string | number)}`, unknown]> | DeclaredPairs<Row, T>>;

/** As `TypesRow`, for objects of any type. Inside a generic function it is the type parameter with those columns. */
export type TypesRowOfAny<Rows, T> = ({ [generic: string]: WithColumns<Rows, RowOf<T>> } & {
  concrete: TypesRow<MergedRow<Rows>, T>;
})[[Rows] extends [unknown] ? "concrete" : string];

/** A column of mixed kinds is a `Float64Array` only if it happens to hold nothing but numbers, or nothing but dates. */
type TypedColumn<T, Value = NonNullable<T>> = unknown extends T
  ? Float64Array | unknown[]
  : [Value] extends [number] | [Date]
    ? Float64Array
    : [Extract<Value, number | Date>] extends [never]
      ? T[]
      : Float64Array | T[];

export type TypedColumns<Row> = { [Name in keyof Row]: TypedColumn<Row[Name]> } & {};
