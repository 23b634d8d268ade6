import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { Arithmetic, As, NeverNull, Real } from "../types/results.js";
import { free, freeOfColumns } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Divides exact numbers and drops the fraction; by zero it is an error.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").floor().intDiv(2));
     * ```
     */
    intDiv<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * The remainder of a division, which is not negative if the divisor is positive.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").pmod(3));
     * ```
     */
    pmod<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * The logarithm to base 2, or null for a number that is not positive.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").log2());
     * ```
     */
    log2<X extends Described>(this: X): Expr<Real<PartsOf<X>, null>>;

    /**
     * The logarithm to base 10, or null for a number that is not positive.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").log10());
     * ```
     */
    log10<X extends Described>(this: X): Expr<Real<PartsOf<X>, null>>;

    /**
     * The natural logarithm of one more than a number, or null for −1 and below.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").log1p());
     * ```
     */
    log1p<X extends Described>(this: X): Expr<Real<PartsOf<X>, null>>;

    /**
     * The sign of a number: −1, 0 or 1, and NaN for NaN.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").signum());
     * ```
     */
    signum<X extends Described>(this: X): Expr<Real<PartsOf<X>>>;

    /**
     * Whether a number is NaN, which null is not.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").isNan());
     * ```
     */
    isNan<X extends Described>(this: X): Expr<NeverNull<boolean, As<"number", PartsOf<X>>>>;

    /**
     * A number, or `other` where it is NaN.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").nanvl(0));
     * ```
     */
    nanvl<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Real<PartsOf<X> | PartsOf<Y>>>;
  }
}

/**
 * Divides exact numbers and drops the fraction; by zero it is an error.
 *
 * @example
 * ```ts
 * sales.withColumn("result", intDiv(col("sales").floor(), 2));
 * ```
 */
export const intDiv: <X extends Input, Y extends Operand>(
  input: X,
  other: Y,
) => Expr<Arithmetic<InputOf<X> | InputOf<Y>>> = freeOfColumns("intDiv");

/**
 * The remainder of a division, which is not negative if the divisor is positive.
 *
 * @example
 * ```ts
 * sales.withColumn("result", pmod("sales", 3));
 * ```
 */
export const pmod: typeof intDiv = freeOfColumns("pmod");

/**
 * The logarithm to base 2, or null for a number that is not positive.
 *
 * @example
 * ```ts
 * sales.withColumn("result", log2("sales"));
 * ```
 */
export const log2: <X extends Input>(input: X) => Expr<Real<InputOf<X>, null>> = free("log2");

/**
 * The logarithm to base 10, or null for a number that is not positive.
 *
 * @example
 * ```ts
 * sales.withColumn("result", log10("sales"));
 * ```
 */
export const log10: typeof log2 = free("log10");

/**
 * The natural logarithm of one more than a number, or null for −1 and below.
 *
 * @example
 * ```ts
 * sales.withColumn("result", log1p("sales"));
 * ```
 */
export const log1p: typeof log2 = free("log1p");

/**
 * The sign of a number: −1, 0 or 1, and NaN for NaN.
 *
 * @example
 * ```ts
 * sales.withColumn("result", signum("sales"));
 * ```
 */
export const signum: <X extends Input>(input: X) => Expr<Real<InputOf<X>>> = free("signum");

/**
 * Whether a number is NaN, which null is not.
 *
 * @example
 * ```ts
 * sales.withColumn("result", isNan("sales"));
 * ```
 */
export const isNan: <X extends Input>(input: X) => Expr<NeverNull<boolean, As<"number", InputOf<X>>>> = free("isNan");

/**
 * A number, or `other` where it is NaN.
 *
 * @example
 * ```ts
 * sales.withColumn("result", nanvl("sales", 0));
 * ```
 */
export const nanvl: <X extends Input, Y extends Operand>(input: X, other: Y) => Expr<Real<InputOf<X> | InputOf<Y>>> =
  freeOfColumns("nanvl");
