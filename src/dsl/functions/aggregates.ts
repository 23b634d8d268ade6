import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, PartsOf } from "../types/parts.js";
import type { Aggregate, As, Picked, Statistic, Sum, Total } from "../types/results.js";
import type { Key } from "../types/window-facts.js";
import { counting, free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The sum of the values, exact for int, bigint and decimal.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").sum().over(w));
     * ```
     */
    sum<X extends Described>(this: X): Expr<Sum<PartsOf<X>>>;

    /**
     * The mean of the values.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").avg().over(w));
     * ```
     */
    avg<X extends Described>(this: X): Expr<Statistic<"avg", PartsOf<X>>>;

    /**
     * The mean of the values: another name for `avg`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").mean().over(w));
     * ```
     */
    mean<X extends Described>(this: X): Expr<Statistic<"avg", PartsOf<X>>>;

    /**
     * The smallest value.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").min().over(w));
     * ```
     */
    min<X extends Described>(this: X): Expr<Picked<"min", PartsOf<X>>>;

    /**
     * The largest value.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").max().over(w));
     * ```
     */
    max<X extends Described>(this: X): Expr<Picked<"max", PartsOf<X>>>;

    /**
     * The number of values that are not null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").count().over(w));
     * ```
     */
    count<X extends Described>(this: X): Expr<Total<"count", number, PartsOf<X>>>;

    /**
     * The number of different values, or combinations of several columns, in the rows that have no null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").countDistinct().over(w));
     * ```
     */
    countDistinct<X extends Described, const Others extends readonly Key[] = []>(
      this: X,
      ...others: Others
    ): Expr<Total<"countDistinct", number, PartsOf<X> | InputOf<Others[number]>>>;

    /**
     * Whether every value is true.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(0).boolAnd().over(w));
     * ```
     */
    boolAnd<X extends Described>(this: X): Expr<Aggregate<"boolAnd", boolean, As<"boolean", PartsOf<X>>>>;

    /**
     * Whether some value is true.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(100).boolOr().over(w));
     * ```
     */
    boolOr<X extends Described>(this: X): Expr<Aggregate<"boolOr", boolean, As<"boolean", PartsOf<X>>>>;

    /**
     * The number of rows in which the condition is true.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").gt(20).countIf().over(w));
     * ```
     */
    countIf<X extends Described>(this: X): Expr<Total<"countIf", number, As<"boolean", PartsOf<X>>>>;

    /**
     * The product of the values, as a double.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").product().over(w));
     * ```
     */
    product<X extends Described>(this: X): Expr<Statistic<"product", PartsOf<X>>>;
  }
}

/**
 * The sum of the values, exact for int, bigint and decimal.
 *
 * @example
 * ```ts
 * sales.withColumn("result", sum("sales").over(w));
 * ```
 */
export const sum: <X extends Input>(input: X) => Expr<Sum<InputOf<X>>> = free("sum");

/**
 * The mean of the values.
 *
 * @example
 * ```ts
 * sales.withColumn("result", avg("sales").over(w));
 * ```
 */
export const avg: <X extends Input>(input: X) => Expr<Statistic<"avg", InputOf<X>>> = free("avg");

/**
 * The mean of the values: another name for `avg`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", mean("sales").over(w));
 * ```
 */
export const mean: typeof avg = free("avg");

/**
 * The smallest value.
 *
 * @example
 * ```ts
 * sales.withColumn("result", min("sales").over(w));
 * ```
 */
export const min: <X extends Input>(input: X) => Expr<Picked<"min", InputOf<X>>> = free("min");

/**
 * The largest value.
 *
 * @example
 * ```ts
 * sales.withColumn("result", max("sales").over(w));
 * ```
 */
export const max: <X extends Input>(input: X) => Expr<Picked<"max", InputOf<X>>> = free("max");

/**
 * The number of different values, or combinations of several columns, in the rows that have no null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", countDistinct("sales").over(w));
 * ```
 */
export const countDistinct: {
  <X extends Input, const Others extends readonly Key[]>(
    input: X,
    ...others: Others
  ): Expr<Total<"countDistinct", number, InputOf<X> | InputOf<Others[number]>>>;
  // This form is last so that `names.map(countDistinct)` compiles.
  <X extends Input>(input: X): Expr<Total<"countDistinct", number, InputOf<X>>>;
} = free("countDistinct");

/**
 * Whether every value is true.
 *
 * @example
 * ```ts
 * sales.withColumn("result", boolAnd(col("sales").gt(0)).over(w));
 * ```
 */
export const boolAnd: <X extends Input>(input: X) => Expr<Aggregate<"boolAnd", boolean, As<"boolean", InputOf<X>>>> =
  free("boolAnd");

/**
 * Whether some value is true.
 *
 * @example
 * ```ts
 * sales.withColumn("result", boolOr(col("sales").gt(100)).over(w));
 * ```
 */
export const boolOr: <X extends Input>(input: X) => Expr<Aggregate<"boolOr", boolean, As<"boolean", InputOf<X>>>> =
  free("boolOr");

/**
 * The number of rows, or with an argument the number of its values that are not null.
 *
 * @example
 * ```ts
 * sales.groupBy("store").agg({ rows: count(), tips: count("tip") });
 * ```
 */
export const count: <X extends Input = "*">(input?: X) => Expr<Total<"count", number, InputOf<Exclude<X, "*">>>> =
  counting();

/**
 * The number of rows in which the condition is true.
 *
 * @example
 * ```ts
 * sales.withColumn("result", countIf(col("sales").gt(20)).over(w));
 * ```
 */
export const countIf: <X extends Input>(input: X) => Expr<Total<"countIf", number, As<"boolean", InputOf<X>>>> =
  free("countIf");

/**
 * The product of the values, as a double.
 *
 * @example
 * ```ts
 * sales.withColumn("result", product("sales").over(w));
 * ```
 */
export const product: <X extends Input>(input: X) => Expr<Statistic<"product", InputOf<X>>> = free("product");
