import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { Arithmetic, Real } from "../types/results.js";
import { free, freeOfColumns } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Adds two numbers.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").add(1));
     * ```
     */
    add<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * Subtracts the second number from the first.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").sub(1));
     * ```
     */
    sub<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * Multiplies two numbers.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").mul(100));
     * ```
     */
    mul<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * The remainder of a division, with the sign of the dividend; by zero it is an error.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").mod(10));
     * ```
     */
    mod<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Arithmetic<PartsOf<X> | PartsOf<Y>>>;

    /**
     * Divides, keeping the fraction; by zero it is an error, where `tryDiv` gives null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").div(2));
     * ```
     */
    div<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Real<PartsOf<X> | PartsOf<Y>>>;

    /**
     * Divides, and gives null for a zero divisor.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").tryDiv(col("sales")));
     * ```
     */
    tryDiv<X extends Described, Y extends Operand>(this: X, other: Y): Expr<Real<PartsOf<X> | PartsOf<Y>, null>>;

    /**
     * Changes the sign of a number.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").neg());
     * ```
     */
    neg<X extends Described>(this: X): Expr<Arithmetic<PartsOf<X>>>;

    /**
     * The absolute value of a number.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").abs());
     * ```
     */
    abs<X extends Described>(this: X): Expr<Arithmetic<PartsOf<X>>>;
  }
}

/**
 * Adds two numbers.
 *
 * @example
 * ```ts
 * sales.withColumn("result", add("sales", 1));
 * ```
 */
export const add: <X extends Input, Y extends Operand>(
  input: X,
  other: Y,
) => Expr<Arithmetic<InputOf<X> | InputOf<Y>>> = freeOfColumns("add");

/**
 * Subtracts the second number from the first.
 *
 * @example
 * ```ts
 * sales.withColumn("result", sub("sales", 1));
 * ```
 */
export const sub: typeof add = freeOfColumns("sub");

/**
 * Multiplies two numbers.
 *
 * @example
 * ```ts
 * sales.withColumn("result", mul("sales", 100));
 * ```
 */
export const mul: typeof add = freeOfColumns("mul");

/**
 * The remainder of a division, with the sign of the dividend; by zero it is an error.
 *
 * @example
 * ```ts
 * sales.withColumn("result", mod("sales", 10));
 * ```
 */
export const mod: typeof add = freeOfColumns("mod");

/**
 * Divides, keeping the fraction; by zero it is an error, where `tryDiv` gives null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", div("sales", 2));
 * ```
 */
export const div: <X extends Input, Y extends Operand>(input: X, other: Y) => Expr<Real<InputOf<X> | InputOf<Y>>> =
  freeOfColumns("div");

/**
 * Divides, and gives null for a zero divisor.
 *
 * @example
 * ```ts
 * sales.withColumn("result", tryDiv("tip", col("sales")));
 * ```
 */
export const tryDiv: <X extends Input, Y extends Operand>(
  input: X,
  other: Y,
) => Expr<Real<InputOf<X> | InputOf<Y>, null>> = freeOfColumns("tryDiv");

/**
 * Changes the sign of a number.
 *
 * @example
 * ```ts
 * sales.withColumn("result", neg("sales"));
 * ```
 */
export const neg: <X extends Input>(input: X) => Expr<Arithmetic<InputOf<X>>> = free("neg");

/**
 * The absolute value of a number.
 *
 * @example
 * ```ts
 * sales.withColumn("result", abs("sales"));
 * ```
 */
export const abs: typeof neg = free("abs");
