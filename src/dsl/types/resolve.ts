// An expression's type in a given row.
import type { IsDynamic, Parts } from "./parts.js";

/**
 * `known` is what the compiler knows of `row`: the row itself, or its constraint inside a generic function.
 * `empty` is whether an aggregate may see no rows.
 */
export type Scope = [known: unknown, row: unknown, empty: boolean];

/** The key for a name, which is a number in `{ 2024: number }`. Never if the row has none. */
export type KeyIn<Row, Name> = Name extends keyof Row
  ? Name
  : Name extends `${infer N extends number}`
    ? N & keyof Row
    : never;

type Identical<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;

/**
 * `undefined` if the column may be absent, as each of `"a" | "b"` may after `select(name)`. Such a column is optional and
 * read-only, which tells it from an optional member of a user's own type: that one is a column with nulls.
 */
export type Absence<Row, Key extends keyof Row> =
  Identical<Pick<Row, Key>, Readonly<Partial<Pick<Row, Key>>>> extends true ? undefined : never;

type Read<Row, Name, Otherwise> = [KeyIn<Row, Name>] extends [never]
  ? Otherwise
  : Present<Row, KeyIn<Row, Name> & keyof Row>;
/** A query that reads a column is built only if the column is there. An unchecked type becomes `unknown`. */
type Present<Row, Key extends keyof Row> = undefined extends Row[Key]
  ? unknown extends Row[Key]
    ? unknown
    : Exclude<Row[Key], Absence<Row, Key>>
  : Row[Key];

export type Lookup<S extends Scope, Name> = Name extends unknown
  ? IsDynamic<Name> extends true
    ? unknown
    : [KeyIn<S[0], Name>] extends [never]
      ? Read<S[1], Name, unknown>
      : Read<S[0], Name, unknown>
  : never;

type Widen<T> = T extends number
  ? number
  : T extends string
    ? string
    : T extends boolean
      ? boolean
      : T extends bigint
        ? bigint
        : T;

type ListOf<Item> = [Item[]][0];
type ElementOf<List> = List extends readonly (infer Item)[] ? Item : unknown extends List ? unknown : never;
type LiteralsIn<Value> = Value extends ["literal", infer T] ? T : never;
type OthersIn<S extends Scope, Value> = Resolve<S, Exclude<Value, ["literal", unknown]>>;

/** A bigint stays one beside an int, and becomes a number beside a double. The type `number` may be either. */
type Mix<Others, Literals> = [Extract<Others | Literals, bigint>] extends [never]
  ? number
  : [
        | Extract<Others, number>
        | (Literals extends number ? (`${Literals}` extends `${bigint}` ? never : number) : never),
      ] extends [never]
    ? bigint
    : number | bigint;

type NumericOf<Others, Literals> = unknown extends Others ? number | bigint : Mix<Others, Literals>;

/** A literal gives way: text beside a date is a date, and one of a column's own values keeps the column's type. */
type CommonOf<Others, Literals> = unknown extends Others
  ? unknown
  : [Extract<Others | Literals, bigint>] extends [never]
    ? Others | Widen<Exclude<Literals, Others | (Date extends Others ? string : never)>>
    : Mix<Others, Literals>;

/** Null where one of a union's members lacks it. */
type MemberIn<Holder, Name> = unknown extends Holder
  ? unknown
  : Holder extends ReadonlyMap<unknown, infer Entry>
    ? Entry | null
    : Holder extends object
      ? [keyof Holder] extends [never]
        ? unknown
        : Lookup<[Holder, Holder, false], Name> extends infer Member
          ? true extends IsDynamic<Name> | (string extends keyof Holder ? true : never)
            ? Member | null
            : [KeyIn<Holder, Name>] extends [never]
              ? null
              : Member
          : never
      : null;
type NullForUndefined<T> = T extends undefined ? null : T;

/** What `getField` gives. The field of an array is the array of its elements' fields. */
type FieldIn<Holder, Name> = Holder extends readonly (infer Item)[]
  ? ListOf<NullForUndefined<MemberIn<Item, Name>>>
  : MemberIn<Holder, Name>;

/** The type of a `value` part, null aside. */
export type Resolve<S extends Scope, Value> = Value extends ["column", infer Name]
  ? Exclude<Lookup<S, Name>, null | undefined>
  : Value extends ["literal", infer T]
    ? Widen<T>
    : Value extends ["numeric", infer Members]
      ? NumericOf<OthersIn<S, Members>, LiteralsIn<Members>>
      : Value extends ["common", infer Members]
        ? CommonOf<OthersIn<S, Members>, LiteralsIn<Members>>
        : Value extends ["list", infer Item]
          ? ListOf<Resolve<S, Item>>
          : Value extends ["element", infer List]
            ? ElementOf<Resolve<S, List>>
            : Value extends ["field", [infer Holder, infer Name]]
              ? Exclude<FieldIn<Resolve<S, Holder>, Name>, null | undefined>
              : Value;

type NullIn<T> = null extends T ? null : undefined extends T ? null : never;

/** `null` if one of the reasons holds, else `never`. */
type NullOf<S extends Scope, Reason> = Reason extends string
  ? NullIn<Lookup<S, Reason>>
  : Reason extends ["both", [infer A, infer B]]
    ? NullOf<S, A> & NullOf<S, B>
    : Reason extends ["empty"]
      ? S[2] extends true
        ? null
        : never
      : Reason extends ["field", [infer Holder, infer Name]]
        ? NullIn<FieldIn<Resolve<S, Holder>, Name>>
        : null;

export type TypeIn<S extends Scope, X extends Parts> = X extends unknown ? Resolve<S, X[0]> | NullOf<S, X[1]> : never;
