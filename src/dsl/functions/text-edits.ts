import type { Expr } from "../expr.js";
import type { AsInputs, Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, NeverNull, Scalar } from "../types/results.js";
import { free, separatorFirst } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * A string without the spaces at its start.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").ltrim());
     * ```
     */
    ltrim<X extends Described>(this: X): Expr<Scalar<string, As<"string", PartsOf<X>>>>;

    /**
     * A string without the spaces at its end.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").rtrim());
     * ```
     */
    rtrim<X extends Described>(this: X): Expr<Scalar<string, As<"string", PartsOf<X>>>>;

    /**
     * A string filled at its start to `length` code points, with spaces by default, or cut to that length.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").lpad(4, "0"));
     * ```
     */
    lpad<X extends Described, Y extends Operand, Z extends Operand = never>(
      this: X,
      length: Y,
      pad?: Z,
    ): Expr<Scalar<string, As<"string", PartsOf<X> | PartsOf<Z>> | As<"number", PartsOf<Y>>>>;

    /**
     * A string filled at its end to `length` code points, with spaces by default, or cut to that length.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").rpad(4, "."));
     * ```
     */
    rpad<X extends Described, Y extends Operand, Z extends Operand = never>(
      this: X,
      length: Y,
      pad?: Z,
    ): Expr<Scalar<string, As<"string", PartsOf<X> | PartsOf<Z>> | As<"number", PartsOf<Y>>>>;

    /**
     * A string with each `part` replaced, by default with nothing.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").replace("A", "North"));
     * ```
     */
    replace<X extends Described, Y extends Operand, Z extends Operand = never>(
      this: X,
      part: Y,
      replacement?: Z,
    ): Expr<Scalar<string, As<"string", PartsOf<X> | PartsOf<Y> | PartsOf<Z>>>>;

    /**
     * A piece between separators, counted from 1 or back from −1, and empty if there is none.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").splitPart("-", 1));
     * ```
     */
    splitPart<X extends Described, Y extends Operand, Z extends Operand>(
      this: X,
      separator: Y,
      place: Z,
    ): Expr<Scalar<string, As<"string", PartsOf<X> | PartsOf<Y>> | As<"number", PartsOf<Z>>>>;

    /**
     * Joins values and lists' elements as text with a separator, leaving out nulls.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").concatWs("/", col("tip")));
     * ```
     */
    concatWs<X extends Described, Y extends Operand, const Others extends readonly Operand[]>(
      this: X,
      separator: Y,
      ...others: Others
    ): Expr<Scalar<string, As<"string", PartsOf<Y>> | NeverNull<never, PartsOf<X> | PartsOf<Others[number]>>>>;
  }
}

/**
 * A string without the spaces at its start.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ltrim("store"));
 * ```
 */
export const ltrim: <X extends Input>(input: X) => Expr<Scalar<string, As<"string", InputOf<X>>>> = free("ltrim");

/**
 * A string without the spaces at its end.
 *
 * @example
 * ```ts
 * sales.withColumn("result", rtrim("store"));
 * ```
 */
export const rtrim: typeof ltrim = free("rtrim");

/**
 * A string filled at its start to `length` code points, with spaces by default, or cut to that length.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lpad("store", 4, "0"));
 * ```
 */
export const lpad: <X extends Input, Y extends Operand, Z extends Operand = never>(
  input: X,
  length: Y,
  pad?: Z,
) => Expr<Scalar<string, As<"string", InputOf<X> | PartsOf<Z>> | As<"number", PartsOf<Y>>>> = free("lpad");

/**
 * A string filled at its end to `length` code points, with spaces by default, or cut to that length.
 *
 * @example
 * ```ts
 * sales.withColumn("result", rpad("store", 4, "."));
 * ```
 */
export const rpad: <X extends Input, Y extends Operand, Z extends Operand = never>(
  input: X,
  length: Y,
  pad?: Z,
) => Expr<Scalar<string, As<"string", InputOf<X> | PartsOf<Z>> | As<"number", PartsOf<Y>>>> = free("rpad");

/**
 * A string with each `part` replaced, by default with nothing.
 *
 * @example
 * ```ts
 * sales.withColumn("result", replace("store", "A", "North"));
 * ```
 */
export const replace: <X extends Input, Y extends Operand, Z extends Operand = never>(
  input: X,
  part: Y,
  replacement?: Z,
) => Expr<Scalar<string, As<"string", InputOf<X> | PartsOf<Y> | PartsOf<Z>>>> = free("replace");

/**
 * A piece between separators, counted from 1 or back from −1, and empty if there is none.
 *
 * @example
 * ```ts
 * sales.withColumn("result", splitPart("store", "-", 1));
 * ```
 */
export const splitPart: <X extends Input, Y extends Operand, Z extends Operand>(
  input: X,
  separator: Y,
  place: Z,
) => Expr<Scalar<string, As<"string", InputOf<X> | PartsOf<Y>> | As<"number", PartsOf<Z>>>> = free("splitPart");

/**
 * Joins values and lists' elements as text with a separator, leaving out nulls.
 *
 * @example
 * ```ts
 * sales.withColumn("result", concatWs("/", "store", "tip"));
 * ```
 */
export const concatWs: <X extends Input, Y extends Operand, const Others extends readonly Operand[]>(
  separator: Y,
  input: X,
  ...others: Others
) => Expr<Scalar<string, As<"string", PartsOf<Y>> | NeverNull<never, InputOf<X> | PartsOf<AsInputs<Others>[number]>>>> =
  separatorFirst("concatWs");
