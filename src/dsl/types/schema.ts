type PlainWord = "int" | "bigint" | "double" | "string" | "boolean" | "date" | "timestamp";
type TypeWord = PlainWord | `decimal(${number},${number})`;

/**
 * The name of a column type, with `[]` for a list and a trailing `?` to allow null.
 *
 * @example
 * ```ts
 * const words: SchemaWord[] = ["int", "date?", "decimal(9,2)", "string[]"];
 * ```
 */
export type SchemaWord = `${TypeWord}${"" | "[]"}${"" | "?"}` | "object" | "object?";

/**
 * The columns of a source, each with its type.
 *
 * @example
 * ```ts
 * const schema = { store: "string", tip: "double?" } as const satisfies Schema;
 * ```
 */
export type Schema = { readonly [column: string]: SchemaWord };

/** The compiler prints `_Advice` when it refuses a value of this type. */
type Words<_Advice> = { readonly [column: string]: SchemaWord };

/** `Schema`, for a parameter. Without `as const`, a variable's words are only strings, and the error then says so. */
export type ConstSchema = [Words<"write 'as const' after the schema">][0];

/** What a row holds for a schema word. */
export type ValueOfWord<Word> = Word extends `${infer Required}?`
  ? ValueOfWord<Required> | null
  : Word extends `${infer Element}[]`
    ? ValueOfWord<Element>[]
    : Word extends "string"
      ? string
      : Word extends "boolean"
        ? boolean
        : Word extends "bigint"
          ? bigint
          : Word extends "date" | "timestamp"
            ? Date
            : Word extends "object"
              ? unknown
              : number;

/**
 * The row type that a schema describes.
 *
 * @example
 * ```ts
 * const row: RowOf<{ store: "string"; tip: "double?" }> = { store: "A", tip: null };
 * ```
 */
export type RowOf<S> = {
  -readonly [Name in keyof S]: SchemaWord extends S[Name] ? unknown : ValueOfWord<S[Name]>;
} & {};

/**
 * A row whose columns the compiler does not know: they are checked when the query is built.
 *
 * @example
 * ```ts
 * const load = (path: string): Promise<DataFrame<UntypedRow>> => readCsv(path);
 * ```
 */
export type UntypedRow = { [column: string]: unknown };
