// `col("sales")` cannot know its type. So an expression's type records how its result derives from a row and what it
// needs of one, and a verb settles both. All of it is flat unions of plain tuples: long chains stay shallow, and a
// user's declaration file can spell them without a name of ours.

/**
 * - `value`: a type, `["column", name]`, `["literal", type]`, `["list", value]`, `["field", [value, name]]`, or the
 *   `["numeric", values]` or `["common", values]` of several.
 * - `nulls`: the reasons why it may be null: `null`, a column's name, a `"field"`, `["both", nulls, nulls]`, or
 *   `["empty"]` for an aggregate that may see no rows.
 * - `needs`: see `problems.ts`.
 * - `traits`: `["name", name]`, `"when"` for a chain that is still open, or the `Family` of a call with no window yet.
 *
 * `unknown` in any place means that nothing is known.
 */
export type Parts = [value: unknown, nulls: unknown, needs: unknown, traits: unknown];

/** A `total` is an aggregate with a value for no rows. An `edge` is first or last, and an `nth` is nthValue. */
export type Family = "aggregate" | "total" | "edge" | "nth" | "ordered";

// The detour through [0] gives a tuple that does not carry the alias's name.
export type Tag<Kind, Content> = [[Kind, Content]][0];
export type MakeParts<Value, Nulls, Needs, Traits = never> = [[Value, Nulls, Needs, Traits]][0];

declare const PARTS: unique symbol;

export interface Described<P extends Parts = Parts> {
  /** For the compiler only. */
  readonly [PARTS]: P;
}

export type Literal = number | bigint | string | boolean | Date | null;
/** An expression, or a plain value as a literal. */
export type Operand = Described | Literal | readonly Literal[];

/** The first argument of a free function: an expression, a column's name, or a plain value. */
export type Input = Described | Literal;

export type ColumnParts<Name> = MakeParts<Tag<"column", Name>, Name, Tag<"column", Name>, Tag<"name", Name>>;

export type PartsOf<X> =
  X extends Described<infer P>
    ? P
    : X extends null | undefined
      ? MakeParts<never, null, never>
      : MakeParts<
          X extends readonly (infer Item)[] ? Tag<"list", Tag<"literal", Item>> : Tag<"literal", X>,
          never,
          never
        >;

/** As `PartsOf`, but a string names a column. */
export type InputOf<X> = X extends string ? ColumnParts<X> : PartsOf<X>;

/** Whether only the running program knows the name, as with `string` or `lag_${number}`. */
export type IsDynamic<Name> = Name extends string
  ? Record<never, never> extends Record<Name, 0>
    ? true
    : false
  : true;

/**
 * `Refusal` if there are problems, else `unknown`. While a type parameter keeps the question open, the index's
 * constraint is `string`, so anything passes, and the check is left to run time.
 */
export type Gate<Problems, Refusal> = { [open: string]: unknown; closed: Refusal }[[Problems] extends [never]
  ? string
  : "closed"];

/** `Given` if there are no problems, else the problems: sentences, which the compiler's error then quotes. */
export type Checked<Given, Problems> = [Problems] extends [never] ? Given : Gate<Problems, Problems>;
