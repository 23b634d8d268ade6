import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Scalar } from "../types/results.js";
import { free, freeOfValues } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * A string in lower case.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").lower());
     * ```
     */
    lower<X extends Described>(this: X): Expr<Scalar<string, As<"string", PartsOf<X>>>>;

    /**
     * A string in upper case.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").upper());
     * ```
     */
    upper<X extends Described>(this: X): Expr<Scalar<string, As<"string", PartsOf<X>>>>;

    /**
     * A string without the spaces at its ends.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").trim());
     * ```
     */
    trim<X extends Described>(this: X): Expr<Scalar<string, As<"string", PartsOf<X>>>>;

    /**
     * The number of code points in a string.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").length());
     * ```
     */
    length<X extends Described>(this: X): Expr<Scalar<number, As<"string", PartsOf<X>>>>;

    /**
     * Part of a string, counted in code points from 1, or from its end if `from` is negative.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").substring(1, 3));
     * ```
     */
    substring<X extends Described, From extends Described | number, Length extends Described | number = never>(
      this: X,
      from: From,
      length?: Length,
    ): Expr<Scalar<string, As<"string", PartsOf<X>> | As<"number", PartsOf<From | Length>>>>;

    /**
     * PySpark's name for `substring`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").substr(1, 3));
     * ```
     */
    substr<X extends Described, From extends Described | number, Length extends Described | number = never>(
      this: X,
      from: From,
      length?: Length,
    ): Expr<Scalar<string, As<"string", PartsOf<X>> | As<"number", PartsOf<From | Length>>>>;

    /**
     * Whether a string contains another.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").contains("A"));
     * ```
     */
    contains<X extends Described, Y extends Operand>(
      this: X,
      part: Y,
    ): Expr<Scalar<boolean, As<"string", PartsOf<X> | PartsOf<Y>>>>;

    /**
     * Whether a string starts with another.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").startsWith("A"));
     * ```
     */
    startsWith<X extends Described, Y extends Operand>(
      this: X,
      part: Y,
    ): Expr<Scalar<boolean, As<"string", PartsOf<X> | PartsOf<Y>>>>;

    /**
     * Whether a string ends with another.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").endsWith("A"));
     * ```
     */
    endsWith<X extends Described, Y extends Operand>(
      this: X,
      part: Y,
    ): Expr<Scalar<boolean, As<"string", PartsOf<X> | PartsOf<Y>>>>;

    /**
     * Joins values as text, and is null if any is; a string among them is a value, not a name.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").concat(" on ", col("day")));
     * ```
     */
    concat<X extends Described, Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Scalar<string, PartsOf<X> | PartsOf<Others[number]>>>;
  }
}

/**
 * A string in lower case.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lower("store"));
 * ```
 */
export const lower: <X extends Input>(input: X) => Expr<Scalar<string, As<"string", InputOf<X>>>> = free("lower");

/**
 * A string in upper case.
 *
 * @example
 * ```ts
 * sales.withColumn("result", upper("store"));
 * ```
 */
export const upper: typeof lower = free("upper");

/**
 * A string without the spaces at its ends.
 *
 * @example
 * ```ts
 * sales.withColumn("result", trim("store"));
 * ```
 */
export const trim: typeof lower = free("trim");

/**
 * The number of code points in a string.
 *
 * @example
 * ```ts
 * sales.withColumn("result", length("store"));
 * ```
 */
export const length: <X extends Input>(input: X) => Expr<Scalar<number, As<"string", InputOf<X>>>> = free("length");

/**
 * Part of a string, counted in code points from 1, or from its end if `from` is negative.
 *
 * @example
 * ```ts
 * sales.withColumn("result", substring("store", 1, 3));
 * ```
 */
export const substring: <X extends Input, From extends Described | number, Length extends Described | number = never>(
  input: X,
  from: From,
  length?: Length,
) => Expr<Scalar<string, As<"string", InputOf<X>> | As<"number", PartsOf<From | Length>>>> = free("substring");

/**
 * Whether a string contains another.
 *
 * @example
 * ```ts
 * sales.withColumn("result", contains("store", "A"));
 * ```
 */
export const contains: <X extends Input, Y extends Operand>(
  input: X,
  part: Y,
) => Expr<Scalar<boolean, As<"string", InputOf<X> | PartsOf<Y>>>> = free("contains");

/**
 * Whether a string starts with another.
 *
 * @example
 * ```ts
 * sales.withColumn("result", startsWith("store", "A"));
 * ```
 */
export const startsWith: typeof contains = free("startsWith");

/**
 * Whether a string ends with another.
 *
 * @example
 * ```ts
 * sales.withColumn("result", endsWith("store", "A"));
 * ```
 */
export const endsWith: typeof contains = free("endsWith");

/**
 * Joins values as text, and is null if any is; a string among them is a value, not a name.
 *
 * @example
 * ```ts
 * sales.withColumn("result", concat(col("store"), " on ", col("day")));
 * ```
 */
export const concat: <X extends Input, Others extends readonly Operand[]>(
  input: X,
  ...others: Others
) => Expr<Scalar<string, PartsOf<X> | PartsOf<Others[number]>>> = freeOfValues("concat");
