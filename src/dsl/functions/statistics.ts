import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, PartsOf } from "../types/parts.js";
import type { Statistic } from "../types/results.js";
import type { Key } from "../types/window-facts.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The sample standard deviation, which is null for fewer than two values.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").stddev().over(w));
     * ```
     */
    stddev<X extends Described>(this: X): Expr<Statistic<"stddev", PartsOf<X>, null>>;

    /**
     * The population standard deviation.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").stddevPop().over(w));
     * ```
     */
    stddevPop<X extends Described>(this: X): Expr<Statistic<"stddevPop", PartsOf<X>>>;

    /**
     * The sample variance, which is null for fewer than two values.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").variance().over(w));
     * ```
     */
    variance<X extends Described>(this: X): Expr<Statistic<"variance", PartsOf<X>, null>>;

    /**
     * The population variance.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").varPop().over(w));
     * ```
     */
    varPop<X extends Described>(this: X): Expr<Statistic<"varPop", PartsOf<X>>>;

    /**
     * The population skewness, which is null if the values are all equal.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").skewness().over(w));
     * ```
     */
    skewness<X extends Described>(this: X): Expr<Statistic<"skewness", PartsOf<X>, null>>;

    /**
     * The population excess kurtosis, which is null if the values are all equal.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").kurtosis().over(w));
     * ```
     */
    kurtosis<X extends Described>(this: X): Expr<Statistic<"kurtosis", PartsOf<X>, null>>;

    /**
     * Pearson's correlation over the rows that have both values, which is null if either is constant.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").corr("tip").over(w));
     * ```
     */
    corr<X extends Described, Y extends Key>(this: X, other: Y): Expr<Statistic<"corr", PartsOf<X> | InputOf<Y>, null>>;

    /**
     * The sample covariance over the rows that have both values, which is null for fewer than two.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").covarSamp("tip").over(w));
     * ```
     */
    covarSamp<X extends Described, Y extends Key>(
      this: X,
      other: Y,
    ): Expr<Statistic<"covarSamp", PartsOf<X> | InputOf<Y>, null>>;

    /**
     * The population covariance over the rows that have both values.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").covarPop("tip").over(w));
     * ```
     */
    covarPop<X extends Described, Y extends Key>(
      this: X,
      other: Y,
    ): Expr<Statistic<"covarPop", PartsOf<X> | InputOf<Y>>>;

    /**
     * The slope of the least-squares line of the values on `x`, which is null if `x` is constant.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").regrSlope("sales").over(w));
     * ```
     */
    regrSlope<Y extends Described, X extends Key>(
      this: Y,
      x: X,
    ): Expr<Statistic<"regrSlope", PartsOf<Y> | InputOf<X>, null>>;

    /**
     * The value of the least-squares line where `x` is 0, which is null if `x` is constant.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").regrIntercept("sales").over(w));
     * ```
     */
    regrIntercept<Y extends Described, X extends Key>(
      this: Y,
      x: X,
    ): Expr<Statistic<"regrIntercept", PartsOf<Y> | InputOf<X>, null>>;

    /**
     * The share of the variance that the least-squares line on `x` explains, which is null if `x` is constant.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").regrR2("sales").over(w));
     * ```
     */
    regrR2<Y extends Described, X extends Key>(this: Y, x: X): Expr<Statistic<"regrR2", PartsOf<Y> | InputOf<X>, null>>;
  }
}

/**
 * The sample standard deviation, which is null for fewer than two values.
 *
 * @example
 * ```ts
 * sales.withColumn("result", stddev("sales").over(w));
 * ```
 */
export const stddev: <X extends Input>(input: X) => Expr<Statistic<"stddev", InputOf<X>, null>> = free("stddev");

/**
 * PySpark's other name for `stddev`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", stddevSamp("sales").over(w));
 * ```
 */
export const stddevSamp: typeof stddev = free("stddev");

/**
 * The population standard deviation.
 *
 * @example
 * ```ts
 * sales.withColumn("result", stddevPop("sales").over(w));
 * ```
 */
export const stddevPop: <X extends Input>(input: X) => Expr<Statistic<"stddevPop", InputOf<X>>> = free("stddevPop");

/**
 * The sample variance, which is null for fewer than two values.
 *
 * @example
 * ```ts
 * sales.withColumn("result", variance("sales").over(w));
 * ```
 */
export const variance: <X extends Input>(input: X) => Expr<Statistic<"variance", InputOf<X>, null>> = free("variance");

/**
 * PySpark's other name for `variance`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", varSamp("sales").over(w));
 * ```
 */
export const varSamp: typeof variance = free("variance");

/**
 * The population variance.
 *
 * @example
 * ```ts
 * sales.withColumn("result", varPop("sales").over(w));
 * ```
 */
export const varPop: <X extends Input>(input: X) => Expr<Statistic<"varPop", InputOf<X>>> = free("varPop");

/**
 * The population skewness, which is null if the values are all equal.
 *
 * @example
 * ```ts
 * sales.withColumn("result", skewness("sales").over(w));
 * ```
 */
export const skewness: <X extends Input>(input: X) => Expr<Statistic<"skewness", InputOf<X>, null>> = free("skewness");

/**
 * The population excess kurtosis, which is null if the values are all equal.
 *
 * @example
 * ```ts
 * sales.withColumn("result", kurtosis("sales").over(w));
 * ```
 */
export const kurtosis: <X extends Input>(input: X) => Expr<Statistic<"kurtosis", InputOf<X>, null>> = free("kurtosis");

/**
 * Pearson's correlation over the rows that have both values, which is null if either is constant.
 *
 * @example
 * ```ts
 * sales.withColumn("result", corr("sales", "tip").over(w));
 * ```
 */
export const corr: <X extends Input, Y extends Key>(
  input: X,
  other: Y,
) => Expr<Statistic<"corr", InputOf<X> | InputOf<Y>, null>> = free("corr");

/**
 * The sample covariance over the rows that have both values, which is null for fewer than two.
 *
 * @example
 * ```ts
 * sales.withColumn("result", covarSamp("sales", "tip").over(w));
 * ```
 */
export const covarSamp: <X extends Input, Y extends Key>(
  input: X,
  other: Y,
) => Expr<Statistic<"covarSamp", InputOf<X> | InputOf<Y>, null>> = free("covarSamp");

/**
 * The population covariance over the rows that have both values.
 *
 * @example
 * ```ts
 * sales.withColumn("result", covarPop("sales", "tip").over(w));
 * ```
 */
export const covarPop: <X extends Input, Y extends Key>(
  input: X,
  other: Y,
) => Expr<Statistic<"covarPop", InputOf<X> | InputOf<Y>>> = free("covarPop");

/**
 * The slope of the least-squares line of the values on `x`, which is null if `x` is constant.
 *
 * @example
 * ```ts
 * sales.withColumn("result", regrSlope("tip", "sales").over(w));
 * ```
 */
export const regrSlope: <Y extends Input, X extends Key>(
  y: Y,
  x: X,
) => Expr<Statistic<"regrSlope", InputOf<Y> | InputOf<X>, null>> = free("regrSlope");

/**
 * The value of the least-squares line where `x` is 0, which is null if `x` is constant.
 *
 * @example
 * ```ts
 * sales.withColumn("result", regrIntercept("tip", "sales").over(w));
 * ```
 */
export const regrIntercept: <Y extends Input, X extends Key>(
  y: Y,
  x: X,
) => Expr<Statistic<"regrIntercept", InputOf<Y> | InputOf<X>, null>> = free("regrIntercept");

/**
 * The share of the variance that the least-squares line on `x` explains, which is null if `x` is constant.
 *
 * @example
 * ```ts
 * sales.withColumn("result", regrR2("tip", "sales").over(w));
 * ```
 */
export const regrR2: <Y extends Input, X extends Key>(
  y: Y,
  x: X,
) => Expr<Statistic<"regrR2", InputOf<Y> | InputOf<X>, null>> = free("regrR2");
