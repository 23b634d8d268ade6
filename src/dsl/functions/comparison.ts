import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Literal, Operand, PartsOf } from "../types/parts.js";
import type { Candidates, Comparison, NeverNull } from "../types/results.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Whether a value equals another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").eq(100));
     * ```
     */
    eq<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether a value differs from another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").ne(100));
     * ```
     */
    ne<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether a value is less than another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").lt(100));
     * ```
     */
    lt<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether a value is at most another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").le(100));
     * ```
     */
    le<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether a value is greater than another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(100));
     * ```
     */
    gt<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether a value is at least another; null if either is null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").ge(100));
     * ```
     */
    ge<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Comparison<PartsOf<X>, PartsOf<Y>>>;

    /**
     * Whether two values are equal or both null; never null itself.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").eqNullSafe(0));
     * ```
     */
    eqNullSafe<X extends Described, Y extends Operand>(
      this: X,
      other: Y,
    ): Expr<NeverNull<boolean, Comparison<PartsOf<X>, PartsOf<Y>>>>;

    /**
     * Whether a value lies from `low` to `high`, both included.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").between(10, 100));
     * ```
     */
    between<X extends Described, Low extends Operand, High extends Operand>(
      this: X,
      low: Low,
      high: High,
    ): Expr<Comparison<PartsOf<X>, PartsOf<Low | High>>>;

    /**
     * Whether a value equals one of the candidates, given one by one or as an array or set.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").isIn("A", "B"));
     * ```
     */
    isIn<X extends Described, Items extends readonly (Operand | ReadonlySet<Literal>)[]>(
      this: X,
      ...candidates: Items
    ): Expr<Comparison<PartsOf<X>, Candidates<Items>>>;

    /**
     * PySpark's name for `isIn`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").isin("A", "B"));
     * ```
     */
    isin<X extends Described, Items extends readonly (Operand | ReadonlySet<Literal>)[]>(
      this: X,
      ...candidates: Items
    ): Expr<Comparison<PartsOf<X>, Candidates<Items>>>;
  }
}

/**
 * Whether a value equals another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", eq("sales", 100));
 * ```
 */
export const eq: <X extends Input, Y extends Operand>(input: X, other: Y) => Expr<Comparison<InputOf<X>, PartsOf<Y>>> =
  free("eq");

/**
 * Whether a value differs from another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ne("sales", 100));
 * ```
 */
export const ne: typeof eq = free("ne");

/**
 * Whether a value is less than another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lt("sales", 100));
 * ```
 */
export const lt: typeof eq = free("lt");

/**
 * Whether a value is at most another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", le("sales", 100));
 * ```
 */
export const le: typeof eq = free("le");

/**
 * Whether a value is greater than another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", gt("sales", 100));
 * ```
 */
export const gt: typeof eq = free("gt");

/**
 * Whether a value is at least another; null if either is null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ge("sales", 100));
 * ```
 */
export const ge: typeof eq = free("ge");

/**
 * Whether two values are equal or both null; never null itself.
 *
 * @example
 * ```ts
 * sales.withColumn("result", eqNullSafe("tip", 0));
 * ```
 */
export const eqNullSafe: <X extends Input, Y extends Operand>(
  input: X,
  other: Y,
) => Expr<NeverNull<boolean, Comparison<InputOf<X>, PartsOf<Y>>>> = free("eqNullSafe");

/**
 * Whether a value lies from `low` to `high`, both included.
 *
 * @example
 * ```ts
 * sales.withColumn("result", between("sales", 10, 100));
 * ```
 */
export const between: <X extends Input, Low extends Operand, High extends Operand>(
  input: X,
  low: Low,
  high: High,
) => Expr<Comparison<InputOf<X>, PartsOf<Low | High>>> = free("between");

/**
 * Whether a value equals one of the candidates, given one by one or as an array or set.
 *
 * @example
 * ```ts
 * sales.withColumn("result", isIn("store", "A", "B"));
 * ```
 */
export const isIn: <X extends Input, Items extends readonly (Operand | ReadonlySet<Literal>)[]>(
  input: X,
  ...candidates: Items
) => Expr<Comparison<InputOf<X>, Candidates<Items>>> = free("isIn");
