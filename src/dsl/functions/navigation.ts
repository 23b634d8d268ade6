import type { Expr } from "../expr.js";
import type { CheckedOptions, Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { Edge, NthValue, Shift } from "../types/results.js";
import { free } from "./define.js";

/** As in PySpark, the flag may also come bare. */
type Skipping = { readonly ignoreNulls?: boolean } | boolean;
/** As in PySpark, the default may also come bare. */
type Shifting = { readonly default?: Operand; readonly ignoreNulls?: boolean } | Operand;
type UnknownOption<Options> = Options extends Operand ? never : Exclude<keyof Options, "default" | "ignoreNulls">;
type ShiftOptions<Options> = CheckedOptions<Options, `unknown option '${UnknownOption<Options> & string}'`>;
type DefaultIn<Options> = Options extends Operand
  ? Options
  : "default" extends keyof Options
    ? Options["default"]
    : null;

declare module "../expr.js" {
  interface Expr {
    /**
     * The value `n` rows before the current one (1 by default), or the default where there is no such row.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").lag(1, { default: 0 }).over(w));
     * ```
     */
    lag<X extends Described, const Options extends Shifting = null>(
      this: X,
      n?: number,
      options?: ShiftOptions<Options>,
    ): Expr<Shift<"lag", PartsOf<X>, PartsOf<DefaultIn<Options>>>>;

    /**
     * The value `n` rows after the current one (1 by default), or the default where there is no such row.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").lead(1, { default: 0 }).over(w));
     * ```
     */
    lead<X extends Described, const Options extends Shifting = null>(
      this: X,
      n?: number,
      options?: ShiftOptions<Options>,
    ): Expr<Shift<"lead", PartsOf<X>, PartsOf<DefaultIn<Options>>>>;

    /**
     * The value in the first row of the frame or group.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").first({ ignoreNulls: true }).over(w));
     * ```
     */
    first<X extends Described>(this: X, options?: Skipping): Expr<Edge<"first", PartsOf<X>>>;

    /**
     * The value in the last row of the frame or group; the default frame ends at the current row's last tie.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").last({ ignoreNulls: true }).over(w));
     * ```
     */
    last<X extends Described>(this: X, options?: Skipping): Expr<Edge<"last", PartsOf<X>>>;

    /**
     * The value in row `n` of the frame, counted from 1, or null if the frame is shorter.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").nthValue(2).over(w));
     * ```
     */
    nthValue<X extends Described>(this: X, n: number, options?: Skipping): Expr<NthValue<PartsOf<X>>>;
  }
}

/**
 * The value `n` rows before the current one (1 by default), or the default where there is no such row.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lag("sales", 1, { default: 0 }).over(w));
 * ```
 */
export const lag: <X extends Input, const Options extends Shifting = null>(
  input: X,
  n?: number,
  options?: ShiftOptions<Options>,
) => Expr<Shift<"lag", InputOf<X>, PartsOf<DefaultIn<Options>>>> = free("lag");

/**
 * The value `n` rows after the current one (1 by default), or the default where there is no such row.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lead("sales", 1, { default: 0 }).over(w));
 * ```
 */
export const lead: <X extends Input, const Options extends Shifting = null>(
  input: X,
  n?: number,
  options?: ShiftOptions<Options>,
) => Expr<Shift<"lead", InputOf<X>, PartsOf<DefaultIn<Options>>>> = free("lead");

/**
 * The value in the first row of the frame or group.
 *
 * @example
 * ```ts
 * sales.withColumn("result", first("tip", { ignoreNulls: true }).over(w));
 * ```
 */
export const first: <X extends Input>(input: X, options?: Skipping) => Expr<Edge<"first", InputOf<X>>> = free("first");

/**
 * PySpark's other name for `first`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", firstValue("tip", { ignoreNulls: true }).over(w));
 * ```
 */
export const firstValue: typeof first = free("first");

/**
 * The value in the last row of the frame or group; the default frame ends at the current row's last tie.
 *
 * @example
 * ```ts
 * sales.withColumn("result", last("tip", { ignoreNulls: true }).over(w));
 * ```
 */
export const last: <X extends Input>(input: X, options?: Skipping) => Expr<Edge<"last", InputOf<X>>> = free("last");

/**
 * PySpark's other name for `last`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lastValue("tip", { ignoreNulls: true }).over(w));
 * ```
 */
export const lastValue: typeof last = free("last");

/**
 * The value in row `n` of the frame, counted from 1, or null if the frame is shorter.
 *
 * @example
 * ```ts
 * sales.withColumn("result", nthValue("sales", 2).over(w));
 * ```
 */
export const nthValue: <X extends Input>(input: X, n: number, options?: Skipping) => Expr<NthValue<InputOf<X>>> =
  free("nthValue");
