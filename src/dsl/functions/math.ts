import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { Arithmetic, Real } from "../types/results.js";
import { free, freeOfColumns } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Rounds to `digits` places, 0 by default, with halves away from zero.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").round(2));
     * ```
     */
    round<X extends Described>(this: X, digits?: number): Expr<Arithmetic<PartsOf<X>>>;

    /**
     * Rounds down to a whole number.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").floor());
     * ```
     */
    floor<X extends Described>(this: X): Expr<Arithmetic<PartsOf<X>>>;

    /**
     * Rounds up to a whole number.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").ceil());
     * ```
     */
    ceil<X extends Described>(this: X): Expr<Arithmetic<PartsOf<X>>>;

    /**
     * The square root, which is NaN for a negative number.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").sqrt());
     * ```
     */
    sqrt<X extends Described>(this: X): Expr<Real<PartsOf<X>>>;

    /**
     * Raises a number to a power.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").pow(2));
     * ```
     */
    pow<X extends Described, Y extends Operand>(this: X, exponent: Y): Expr<Real<PartsOf<X> | PartsOf<Y>>>;

    /**
     * The natural logarithm, or null for a number that is not positive.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").log());
     * ```
     */
    log<X extends Described>(this: X): Expr<Real<PartsOf<X>, null>>;

    /**
     * Raises e to a power.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").exp());
     * ```
     */
    exp<X extends Described>(this: X): Expr<Real<PartsOf<X>>>;
  }
}

/**
 * Rounds to `digits` places, 0 by default, with halves away from zero.
 *
 * @example
 * ```ts
 * sales.withColumn("result", round("sales", 2));
 * ```
 */
export const round: <X extends Input>(input: X, digits?: number) => Expr<Arithmetic<InputOf<X>>> = free("round");

/**
 * Rounds down to a whole number.
 *
 * @example
 * ```ts
 * sales.withColumn("result", floor("sales"));
 * ```
 */
export const floor: <X extends Input>(input: X) => Expr<Arithmetic<InputOf<X>>> = free("floor");

/**
 * Rounds up to a whole number.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ceil("sales"));
 * ```
 */
export const ceil: typeof floor = free("ceil");

/**
 * The square root, which is NaN for a negative number.
 *
 * @example
 * ```ts
 * sales.withColumn("result", sqrt("sales"));
 * ```
 */
export const sqrt: <X extends Input>(input: X) => Expr<Real<InputOf<X>>> = free("sqrt");

/**
 * Raises a number to a power.
 *
 * @example
 * ```ts
 * sales.withColumn("result", pow("sales", 2));
 * ```
 */
export const pow: <X extends Input, Y extends Operand>(input: X, exponent: Y) => Expr<Real<InputOf<X> | InputOf<Y>>> =
  freeOfColumns("pow");

/**
 * The natural logarithm, or null for a number that is not positive.
 *
 * @example
 * ```ts
 * sales.withColumn("result", log("sales"));
 * ```
 */
export const log: <X extends Input>(input: X) => Expr<Real<InputOf<X>, null>> = free("log");

/**
 * Raises e to a power.
 *
 * @example
 * ```ts
 * sales.withColumn("result", exp("sales"));
 * ```
 */
export const exp: typeof sqrt = free("exp");
