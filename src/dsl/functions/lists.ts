import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Comparison, Scalar } from "../types/results.js";
import { free, freeOfColumns } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The number of elements in a list.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").collectList().over(w).size());
     * ```
     */
    size<X extends Described>(this: X): Expr<Scalar<number, As<"list", PartsOf<X>>>>;

    /**
     * An element of a list, counted from 1 or back from −1; a missing one is an error.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").collectList().over(w).elementAt(1));
     * ```
     */
    elementAt<X extends Described, Y extends Operand>(
      this: X,
      place: Y,
    ): Expr<Scalar<["element", PartsOf<X>[0]], As<"list", PartsOf<X>> | As<"number", PartsOf<Y>>>>;

    /**
     * As `elementAt`, but null for a missing element.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").collectList().over(w).tryElementAt(2));
     * ```
     */
    tryElementAt<X extends Described, Y extends Operand>(
      this: X,
      place: Y,
    ): Expr<Scalar<["element", PartsOf<X>[0]], As<"list", PartsOf<X>> | As<"number", PartsOf<Y>>, null>>;

    /**
     * Whether a list has a value.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").collectList().over(w).arrayContains("A"));
     * ```
     */
    arrayContains<X extends Described, Y extends Operand>(
      this: X,
      value: Y,
    ): Expr<
      Scalar<boolean, As<"list", PartsOf<X>> | Comparison<Scalar<["element", PartsOf<X>[0]], PartsOf<X>>, PartsOf<Y>>>
    >;

    /**
     * Joins a list's elements as text with a separator.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").collectList().over(w).arrayJoin(", "));
     * ```
     */
    arrayJoin<X extends Described, Y extends Operand>(
      this: X,
      separator: Y,
    ): Expr<Scalar<string, As<"list", PartsOf<X>> | As<"string", PartsOf<Y>>>>;
  }
}

/**
 * The number of elements in a list.
 *
 * @example
 * ```ts
 * sales.withColumn("result", size(col("store").collectList().over(w)));
 * ```
 */
export const size: <X extends Input>(input: X) => Expr<Scalar<number, As<"list", InputOf<X>>>> = free("size");

/**
 * An element of a list, counted from 1 or back from −1; a missing one is an error.
 *
 * @example
 * ```ts
 * sales.withColumn("result", elementAt(col("store").collectList().over(w), 1));
 * ```
 */
export const elementAt: <X extends Input, Y extends Operand>(
  input: X,
  place: Y,
) => Expr<Scalar<["element", InputOf<X>[0]], As<"list", InputOf<X>> | As<"number", InputOf<Y>>>> =
  freeOfColumns("elementAt");

/**
 * As `elementAt`, but null for a missing element.
 *
 * @example
 * ```ts
 * sales.withColumn("result", tryElementAt(col("store").collectList().over(w), 2));
 * ```
 */
export const tryElementAt: <X extends Input, Y extends Operand>(
  input: X,
  place: Y,
) => Expr<Scalar<["element", InputOf<X>[0]], As<"list", InputOf<X>> | As<"number", InputOf<Y>>, null>> =
  freeOfColumns("tryElementAt");

/**
 * Whether a list has a value.
 *
 * @example
 * ```ts
 * sales.withColumn("result", arrayContains(col("store").collectList().over(w), "A"));
 * ```
 */
export const arrayContains: <X extends Input, Y extends Operand>(
  input: X,
  value: Y,
) => Expr<
  Scalar<boolean, As<"list", InputOf<X>> | Comparison<Scalar<["element", InputOf<X>[0]], InputOf<X>>, PartsOf<Y>>>
> = free("arrayContains");

/**
 * Joins a list's elements as text with a separator.
 *
 * @example
 * ```ts
 * sales.withColumn("result", arrayJoin(col("store").collectList().over(w), ", "));
 * ```
 */
export const arrayJoin: <X extends Input, Y extends Operand>(
  input: X,
  separator: Y,
) => Expr<Scalar<string, As<"list", InputOf<X>> | As<"string", PartsOf<Y>>>> = free("arrayJoin");
