import type { TRUNCATION_UNITS } from "../../../plan/functions/names.js";
import type { Expr } from "../expr.js";
import type { CalendarOptions, OptionsOrIndex } from "../types/calendar.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Scalar } from "../types/results.js";
import { free, freeOfColumns, unitFirst } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The year of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").year());
     * ```
     */
    year<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The month, from 1 to 12, of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").month());
     * ```
     */
    month<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The day of the month of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").day());
     * ```
     */
    day<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The day of the week, from 1 for Sunday to 7 for Saturday, of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dayOfWeek());
     * ```
     */
    dayOfWeek<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The hour of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").hour());
     * ```
     */
    hour<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The minute of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").minute());
     * ```
     */
    minute<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The whole second of a date or timestamp, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").second());
     * ```
     */
    second<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The start of a moment's year, quarter, month, week (Monday), day, hour, minute or second, in UTC or a `timeZone`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dateTrunc("month"));
     * ```
     */
    dateTrunc<X extends Described>(
      this: X,
      unit: (typeof TRUNCATION_UNITS)[number],
      options?: CalendarOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>>>>;

    /**
     * The date so many days later.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dateAdd(7));
     * ```
     */
    dateAdd<X extends Described, Y extends Operand>(
      this: X,
      days: Y,
      options?: CalendarOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>> | As<"number", PartsOf<Y>>>>;

    /**
     * The days from `start` to a date, which are negative if `start` is later.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dateDiff(new Date("2024-01-01")));
     * ```
     */
    dateDiff<X extends Described, Y extends Operand>(
      this: X,
      start: Y,
      options?: CalendarOptions,
    ): Expr<Scalar<number, As<"date", PartsOf<X> | PartsOf<Y>>>>;
  }
}

/**
 * The year of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", year("day"));
 * ```
 */
export const year: <X extends Input>(
  input: X,
  options?: OptionsOrIndex,
) => Expr<Scalar<number, As<"date", InputOf<X>>>> = free("year");

/**
 * The month, from 1 to 12, of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", month("day"));
 * ```
 */
export const month: typeof year = free("month");

/**
 * The day of the month of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", day("day"));
 * ```
 */
export const day: typeof year = free("day");

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday, of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dayOfWeek("day"));
 * ```
 */
export const dayOfWeek: typeof year = free("dayOfWeek");

/**
 * The hour of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", hour("day"));
 * ```
 */
export const hour: typeof year = free("hour");

/**
 * The minute of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", minute("day"));
 * ```
 */
export const minute: typeof year = free("minute");

/**
 * The whole second of a date or timestamp, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", second("day"));
 * ```
 */
export const second: typeof year = free("second");

/**
 * The start of a moment's year, quarter, month, week (Monday), day, hour, minute or second, in UTC or a `timeZone`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dateTrunc("month", "day"));
 * ```
 */
export const dateTrunc: <X extends Input>(
  unit: (typeof TRUNCATION_UNITS)[number],
  input: X,
  options?: CalendarOptions,
) => Expr<Scalar<Date, As<"date", InputOf<X>>>> = unitFirst("dateTrunc");

/**
 * The date so many days later.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dateAdd("day", 7));
 * ```
 */
export const dateAdd: <X extends Input, Y extends Operand>(
  input: X,
  days: Y,
  options?: CalendarOptions,
) => Expr<Scalar<Date, As<"date", InputOf<X>> | As<"number", InputOf<Y>>>> = freeOfColumns("dateAdd");

/**
 * The days from `start` to a date, which are negative if `start` is later.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dateDiff("day", new Date("2024-01-01")));
 * ```
 */
export const dateDiff: <X extends Input, Y extends Operand>(
  input: X,
  start: Y,
  options?: CalendarOptions,
) => Expr<Scalar<number, As<"date", InputOf<X> | InputOf<Y>>>> = freeOfColumns("dateDiff");
