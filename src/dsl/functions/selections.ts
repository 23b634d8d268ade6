import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, PartsOf } from "../types/parts.js";
import type { Aggregate, List, Picked, PickedBy, Statistic } from "../types/results.js";
import type { Key } from "../types/window-facts.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The middle value, or the mean of the two in the middle.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").median().over(w));
     * ```
     */
    median<X extends Described>(this: X): Expr<Statistic<"median", PartsOf<X>>>;

    /**
     * The value at a fraction `p` from 0 to 1 of the sorted values, interpolated.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").percentile(0.9).over(w));
     * ```
     */
    percentile<X extends Described>(this: X, p: number): Expr<Statistic<"percentile", PartsOf<X>>>;

    /**
     * The most frequent value, and the smallest of those if several tie.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").mode().over(w));
     * ```
     */
    mode<X extends Described>(this: X): Expr<Picked<"mode", PartsOf<X>>>;

    /**
     * The value in the row with the smallest non-null key, and the first of those if several tie.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").minBy("sales").over(w));
     * ```
     */
    minBy<X extends Described, Y extends Key>(this: X, key: Y): Expr<PickedBy<"minBy", PartsOf<X>, InputOf<Y>>>;

    /**
     * The value in the row with the largest non-null key, and the first of those if several tie.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").maxBy("sales").over(w));
     * ```
     */
    maxBy<X extends Described, Y extends Key>(this: X, key: Y): Expr<PickedBy<"maxBy", PartsOf<X>, InputOf<Y>>>;

    /**
     * The values as an array, in the order of their rows and without nulls.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").collectList().over(w));
     * ```
     */
    collectList<X extends Described>(this: X): Expr<List<"collectList", PartsOf<X>>>;

    /**
     * The different values as an ascending array, without nulls.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").collectSet().over(w));
     * ```
     */
    collectSet<X extends Described>(this: X): Expr<List<"collectSet", PartsOf<X>>>;

    /**
     * The values as one text, in the order of their rows and without nulls, with `separator` between them.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").listAgg(", ").over(w));
     * ```
     */
    listAgg<X extends Described>(this: X, separator?: string): Expr<Aggregate<"listAgg", string, PartsOf<X>>>;
  }
}

/**
 * The middle value, or the mean of the two in the middle.
 *
 * @example
 * ```ts
 * sales.withColumn("result", median("sales").over(w));
 * ```
 */
export const median: <X extends Input>(input: X) => Expr<Statistic<"median", InputOf<X>>> = free("median");

/**
 * The value at a fraction `p` from 0 to 1 of the sorted values, interpolated.
 *
 * @example
 * ```ts
 * sales.withColumn("result", percentile("sales", 0.9).over(w));
 * ```
 */
export const percentile: <X extends Input>(input: X, p: number) => Expr<Statistic<"percentile", InputOf<X>>> =
  free("percentile");

/**
 * The most frequent value, and the smallest of those if several tie.
 *
 * @example
 * ```ts
 * sales.withColumn("result", mode("sales").over(w));
 * ```
 */
export const mode: <X extends Input>(input: X) => Expr<Picked<"mode", InputOf<X>>> = free("mode");

/**
 * The value in the row with the smallest non-null key, and the first of those if several tie.
 *
 * @example
 * ```ts
 * sales.withColumn("result", minBy("day", "sales").over(w));
 * ```
 */
export const minBy: <X extends Input, Y extends Key>(
  input: X,
  key: Y,
) => Expr<PickedBy<"minBy", InputOf<X>, InputOf<Y>>> = free("minBy");

/**
 * The value in the row with the largest non-null key, and the first of those if several tie.
 *
 * @example
 * ```ts
 * sales.withColumn("result", maxBy("day", "sales").over(w));
 * ```
 */
export const maxBy: <X extends Input, Y extends Key>(
  input: X,
  key: Y,
) => Expr<PickedBy<"maxBy", InputOf<X>, InputOf<Y>>> = free("maxBy");

/**
 * The values as an array, in the order of their rows and without nulls.
 *
 * @example
 * ```ts
 * sales.withColumn("result", collectList("sales").over(w));
 * ```
 */
export const collectList: <X extends Input>(input: X) => Expr<List<"collectList", InputOf<X>>> = free("collectList");

/**
 * The different values as an ascending array, without nulls.
 *
 * @example
 * ```ts
 * sales.withColumn("result", collectSet("sales").over(w));
 * ```
 */
export const collectSet: <X extends Input>(input: X) => Expr<List<"collectSet", InputOf<X>>> = free("collectSet");

/**
 * The values as one text, in the order of their rows and without nulls, with `separator` between them.
 *
 * @example
 * ```ts
 * sales.withColumn("result", listAgg("store", ", ").over(w));
 * ```
 */
export const listAgg: <X extends Input>(
  input: X,
  separator?: string,
) => Expr<Aggregate<"listAgg", string, InputOf<X>>> = free("listAgg");
