import type { Expr } from "../expr.js";
import type { CalendarOptions, TimeUnit } from "../types/calendar.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Scalar } from "../types/results.js";
import type { BucketOptions } from "../types/series.js";
import type { Interval } from "../types/window-facts.js";
import { free, freeOfColumns, unitAtEitherEnd } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The quarter of the year, from 1 to 4.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").quarter());
     * ```
     */
    quarter<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The ISO week, from 1 to 53: weeks start on Monday, and the first holds 4 January.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").weekOfYear());
     * ```
     */
    weekOfYear<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The day of the year, from 1 to 366.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dayOfYear());
     * ```
     */
    dayOfYear<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The last day of the month.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").lastDay());
     * ```
     */
    lastDay<X extends Described>(this: X, options?: CalendarOptions): Expr<Scalar<Date, As<"date", PartsOf<X>>>>;

    /**
     * The same day so many months later, or that month's last.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").addMonths(1));
     * ```
     */
    addMonths<X extends Described, Y extends Operand>(
      this: X,
      months: Y,
      options?: CalendarOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>> | As<"number", PartsOf<Y>>>>;

    /**
     * The months since `start`: whole on equal days of the month or two last days, else in 31sts, to 8 places.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").monthsBetween(new Date("2023-01-01")));
     * ```
     */
    monthsBetween<X extends Described, Y extends Operand>(
      this: X,
      start: Y,
      options?: CalendarOptions,
    ): Expr<Scalar<number, As<"date", PartsOf<X> | PartsOf<Y>>>>;

    /**
     * A moment so many units later, from `"microsecond"` to `"year"`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").timestampAdd(2, "hour"));
     * ```
     */
    timestampAdd<X extends Described, Y extends Operand>(
      this: X,
      amount: Y,
      unit: TimeUnit,
      options?: CalendarOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>> | As<"number", PartsOf<Y>>>>;

    /**
     * A moment an interval later; a date stays one unless the interval has clock units.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").timestampAdd({ days: 1 }, { timeZone: "Europe/Paris" }));
     * ```
     */
    timestampAdd<X extends Described>(
      this: X,
      interval: Interval,
      options?: CalendarOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>>>>;

    /**
     * The whole units since `start`, which are negative if that is later.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").timestampDiff(new Date("2024-01-01"), "hour"));
     * ```
     */
    timestampDiff<X extends Described, Y extends Operand>(
      this: X,
      start: Y,
      unit: TimeUnit,
      options?: CalendarOptions,
    ): Expr<Scalar<number, As<"date", PartsOf<X> | PartsOf<Y>>>>;

    /**
     * The start of the bucket that holds a date or timestamp; `width` has months, days or clock units.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").timeBucket({ weeks: 2 }));
     * ```
     */
    timeBucket<X extends Described>(
      this: X,
      width: Interval,
      options?: BucketOptions,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>>>>;
  }
}

/**
 * The quarter of the year, from 1 to 4.
 *
 * @example
 * ```ts
 * sales.withColumn("result", quarter("day"));
 * ```
 */
export const quarter: <X extends Input>(
  input: X,
  options?: CalendarOptions,
) => Expr<Scalar<number, As<"date", InputOf<X>>>> = free("quarter");

/**
 * The ISO week, from 1 to 53: weeks start on Monday, and the first holds 4 January.
 *
 * @example
 * ```ts
 * sales.withColumn("result", weekOfYear("day"));
 * ```
 */
export const weekOfYear: typeof quarter = free("weekOfYear");

/**
 * The day of the year, from 1 to 366.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dayOfYear("day"));
 * ```
 */
export const dayOfYear: typeof quarter = free("dayOfYear");

/**
 * The last day of the month.
 *
 * @example
 * ```ts
 * sales.withColumn("result", lastDay("day"));
 * ```
 */
export const lastDay: <X extends Input>(
  input: X,
  options?: CalendarOptions,
) => Expr<Scalar<Date, As<"date", InputOf<X>>>> = free("lastDay");

/**
 * The same day so many months later, or that month's last.
 *
 * @example
 * ```ts
 * sales.withColumn("result", addMonths("day", 1));
 * ```
 */
export const addMonths: <X extends Input, Y extends Operand>(
  input: X,
  months: Y,
  options?: CalendarOptions,
) => Expr<Scalar<Date, As<"date", InputOf<X>> | As<"number", InputOf<Y>>>> = freeOfColumns("addMonths");

/**
 * The months since `start`: whole on equal days of the month or two last days, else in 31sts, to 8 places.
 *
 * @example
 * ```ts
 * sales.withColumn("result", monthsBetween("day", new Date("2023-01-01")));
 * ```
 */
export const monthsBetween: <X extends Input, Y extends Operand>(
  input: X,
  start: Y,
  options?: CalendarOptions,
) => Expr<Scalar<number, As<"date", InputOf<X> | InputOf<Y>>>> = freeOfColumns("monthsBetween");

/**
 * A moment so many units later, from `"microsecond"` to `"year"`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", timestampAdd("day", 2, "hour"));
 * ```
 */
export const timestampAdd: {
  <X extends Input, Y extends Operand>(
    input: X,
    amount: Y,
    unit: TimeUnit,
    options?: CalendarOptions,
  ): Expr<Scalar<Date, As<"date", InputOf<X>> | As<"number", InputOf<Y>>>>;
  <X extends Input, Y extends Operand>(
    unit: TimeUnit,
    amount: Y,
    input: X,
    options?: CalendarOptions,
  ): Expr<Scalar<Date, As<"date", InputOf<X>> | As<"number", InputOf<Y>>>>;
  <X extends Input>(
    input: X,
    interval: Interval,
    options?: CalendarOptions,
  ): Expr<Scalar<Date, As<"date", InputOf<X>>>>;
} = unitAtEitherEnd("timestampAdd");

/**
 * The whole units since `start`, which are negative if that is later.
 *
 * @example
 * ```ts
 * sales.withColumn("result", timestampDiff("day", new Date("2024-01-01"), "hour"));
 * ```
 */
export const timestampDiff: {
  <X extends Input, Y extends Operand>(
    input: X,
    start: Y,
    unit: TimeUnit,
    options?: CalendarOptions,
  ): Expr<Scalar<number, As<"date", InputOf<X> | InputOf<Y>>>>;
  <X extends Input, Y extends Operand>(
    unit: TimeUnit,
    start: Y,
    input: X,
    options?: CalendarOptions,
  ): Expr<Scalar<number, As<"date", InputOf<X> | InputOf<Y>>>>;
} = unitAtEitherEnd("timestampDiff");

/**
 * The start of the bucket that holds a date or timestamp; `width` has months, days or clock units.
 *
 * @example
 * ```ts
 * sales.withColumn("result", timeBucket("day", { weeks: 2 }));
 * ```
 */
export const timeBucket: <X extends Input>(
  input: X,
  width: Interval,
  options?: BucketOptions,
) => Expr<Scalar<Date, As<"date", InputOf<X>>>> = free("timeBucket");
