import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Coalesce, NeverNull, Scalar } from "../types/results.js";
import { free, freeOfColumns, freeOfValues } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Whether a value is null; NaN is not.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").isNull());
     * ```
     */
    isNull<X extends Described>(this: X): Expr<NeverNull<boolean, PartsOf<X>>>;

    /**
     * Whether a value is not null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").isNotNull());
     * ```
     */
    isNotNull<X extends Described>(this: X): Expr<NeverNull<boolean, PartsOf<X>>>;

    /**
     * False if any condition is false, else null if any is null, else true.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(100).and(col("tip").isNull()));
     * ```
     */
    and<X extends Described, Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Scalar<boolean, As<"boolean", PartsOf<X> | PartsOf<Others[number]>>>>;

    /**
     * True if any condition is true, else null if any is null, else false.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(100).or(col("tip").isNull()));
     * ```
     */
    or<X extends Described, Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Scalar<boolean, As<"boolean", PartsOf<X> | PartsOf<Others[number]>>>>;

    /**
     * The opposite of a condition; null stays null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(100).not());
     * ```
     */
    not<X extends Described>(this: X): Expr<Scalar<boolean, As<"boolean", PartsOf<X>>>>;

    /**
     * The first of the values that is not null; a string among them is a value, not a name.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").coalesce(0));
     * ```
     */
    coalesce<X extends Described, const Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Coalesce<PartsOf<X>, Others>>;
  }
}

/**
 * Whether a value is null; NaN is not.
 *
 * @example
 * ```ts
 * sales.withColumn("result", isNull("tip"));
 * ```
 */
export const isNull: <X extends Input>(input: X) => Expr<NeverNull<boolean, InputOf<X>>> = free("isNull");

/**
 * Whether a value is not null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", isNotNull("tip"));
 * ```
 */
export const isNotNull: typeof isNull = free("isNotNull");

/**
 * False if any condition is false, else null if any is null, else true.
 *
 * @example
 * ```ts
 * sales.withColumn("result", and(col("sales").gt(100), col("tip").isNull()));
 * ```
 */
export const and: <X extends Input, const Others extends readonly Operand[]>(
  input: X,
  ...others: Others
) => Expr<Scalar<boolean, As<"boolean", InputOf<X> | InputOf<Others[number]>>>> = freeOfColumns("and");

/**
 * True if any condition is true, else null if any is null, else false.
 *
 * @example
 * ```ts
 * sales.withColumn("result", or(col("sales").gt(100), col("tip").isNull()));
 * ```
 */
export const or: typeof and = freeOfColumns("or");

/**
 * The opposite of a condition; null stays null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", not(col("sales").gt(100)));
 * ```
 */
export const not: <X extends Input>(input: X) => Expr<Scalar<boolean, As<"boolean", InputOf<X>>>> = free("not");

/**
 * The first of the values that is not null; a string among them is a value, not a name.
 *
 * @example
 * ```ts
 * sales.withColumn("result", coalesce(col("tip"), 0));
 * ```
 */
export const coalesce: <X extends Described, const Others extends readonly Operand[]>(
  input: X,
  ...others: Others
) => Expr<Coalesce<PartsOf<X>, Others>> = freeOfValues("coalesce");
