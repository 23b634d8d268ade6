import type { Expr } from "../expr.js";
import type { Described, InputOf, PartsOf } from "../types/parts.js";
import type { FieldOf } from "../types/results.js";
import type { SchemaWord } from "../types/schema.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * A field of a column of objects, null where it is missing; its type is taken from its values unless it is given.
     *
     * @example
     * ```ts
     * fromRows([{ user: { name: "Ada" } }]).withColumn("name", col("user").getField("name"));
     * ```
     */
    getField<X extends Described, Name extends string, Word extends SchemaWord = never>(
      this: X,
      name: Name,
      type?: Word,
    ): Expr<FieldOf<PartsOf<X>, Name, Word>>;
  }
}

/**
 * A field of a column of objects, null where it is missing; its type is taken from its values unless it is given.
 *
 * @example
 * ```ts
 * fromRows([{ user: { born: "1815-12-10" } }]).withColumn("born", getField("user", "born", "date"));
 * ```
 */
export const getField: <X extends Described | string, Name extends string, Word extends SchemaWord = never>(
  input: X,
  name: Name,
  type?: Word,
) => Expr<FieldOf<InputOf<X>, Name, Word>> = free("getField");
