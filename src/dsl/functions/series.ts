import type { Expr } from "../expr.js";
import type { Described, Input, InputOf, PartsOf } from "../types/parts.js";
import type { NeverNull, Ordered, Real, Steps } from "../types/results.js";
import type { Interval } from "../types/window-facts.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * A number less the one `n` rows before (1 by default); for dates, the days between them.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").diff().over(w));
     * ```
     */
    diff<X extends Described>(this: X, n?: number): Expr<Ordered<"diff", Steps<PartsOf<X>>>>;

    /**
     * The change since `n` rows before (1 by default) as a fraction of that value, or null if that is zero.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").pctChange().over(w));
     * ```
     */
    pctChange<X extends Described>(this: X, n?: number): Expr<Ordered<"pctChange", Real<PartsOf<X>, null>>>;

    /**
     * The value, or if it is null the last one before it that is not.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").fillForward().over(w));
     * ```
     */
    fillForward<X extends Described>(this: X): Expr<Ordered<"fillForward", PartsOf<X>>>;

    /**
     * The value, or if it is null the first one after it that is not.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").fillBackward().over(w));
     * ```
     */
    fillBackward<X extends Described>(this: X): Expr<Ordered<"fillBackward", PartsOf<X>>>;

    /**
     * The exponentially weighted mean: the first value, then `alpha·x + (1−alpha)·previous`; a null repeats it.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").ewm({ alpha: 0.3 }).over(w));
     * ```
     */
    ewm<X extends Described>(this: X, options: { readonly alpha: number }): Expr<Ordered<"ewm", Real<PartsOf<X>>>>;

    /**
     * Numbers sessions from 1, starting a new one where the value is more than `gap` above or below the one before.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").sessionId({ days: 7 }).over(w));
     * ```
     */
    sessionId<X extends Described>(
      this: X,
      gap: number | bigint | Interval,
    ): Expr<Ordered<"sessionId", NeverNull<number, Steps<PartsOf<X>>>>>;
  }
}

/**
 * A number less the one `n` rows before (1 by default); for dates, the days between them.
 *
 * @example
 * ```ts
 * sales.withColumn("result", diff("sales").over(w));
 * ```
 */
export const diff: <X extends Input>(input: X, n?: number) => Expr<Ordered<"diff", Steps<InputOf<X>>>> = free("diff");

/**
 * The change since `n` rows before (1 by default) as a fraction of that value, or null if that is zero.
 *
 * @example
 * ```ts
 * sales.withColumn("result", pctChange("sales").over(w));
 * ```
 */
export const pctChange: <X extends Input>(input: X, n?: number) => Expr<Ordered<"pctChange", Real<InputOf<X>, null>>> =
  free("pctChange");

/**
 * The value, or if it is null the last one before it that is not.
 *
 * @example
 * ```ts
 * sales.withColumn("result", fillForward("tip").over(w));
 * ```
 */
export const fillForward: <X extends Input>(input: X) => Expr<Ordered<"fillForward", InputOf<X>>> = free("fillForward");

/**
 * The value, or if it is null the first one after it that is not.
 *
 * @example
 * ```ts
 * sales.withColumn("result", fillBackward("tip").over(w));
 * ```
 */
export const fillBackward: <X extends Input>(input: X) => Expr<Ordered<"fillBackward", InputOf<X>>> =
  free("fillBackward");

/**
 * The exponentially weighted mean: the first value, then `alpha·x + (1−alpha)·previous`; a null repeats it.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ewm("sales", { alpha: 0.3 }).over(w));
 * ```
 */
export const ewm: <X extends Input>(
  input: X,
  options: { readonly alpha: number },
) => Expr<Ordered<"ewm", Real<InputOf<X>>>> = free("ewm");

/**
 * Numbers sessions from 1, starting a new one where the value is more than `gap` above or below the one before.
 *
 * @example
 * ```ts
 * sales.withColumn("result", sessionId("day", { days: 7 }).over(w));
 * ```
 */
export const sessionId: <X extends Input>(
  input: X,
  gap: number | bigint | Interval,
) => Expr<Ordered<"sessionId", NeverNull<number, Steps<InputOf<X>>>>> = free("sessionId");
