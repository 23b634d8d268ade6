import type { Expr } from "../expr.js";
import type { CalendarOptions } from "../types/calendar.js";
import type { Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { As, Scalar } from "../types/results.js";
import { free } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * A date or timestamp as text, by a pattern such as `"dd/MM/yyyy HH:mm"`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").dateFormat("EEE d MMM"));
     * ```
     */
    dateFormat<X extends Described>(
      this: X,
      pattern: string,
      options?: CalendarOptions,
    ): Expr<Scalar<string, As<"date", PartsOf<X>>>>;

    /**
     * The day of a timestamp, or of text, which is ISO or fits a pattern.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").toDate({ timeZone: "Asia/Tokyo" }));
     * ```
     */
    toDate<X extends Described>(
      this: X,
      ...how: [pattern?: string, options?: CalendarOptions] | [options: CalendarOptions]
    ): Expr<Scalar<Date, PartsOf<X>>>;

    /**
     * The start of a date, or the moment of text, which is ISO or fits a pattern.
     *
     * @example
     * ```ts
     * sales.withColumn("result", lit("31/01/2024 08:30").toTimestamp("dd/MM/yyyy HH:mm"));
     * ```
     */
    toTimestamp<X extends Described>(
      this: X,
      ...how: [pattern?: string, options?: CalendarOptions] | [options: CalendarOptions]
    ): Expr<Scalar<Date, PartsOf<X>>>;

    /**
     * What a zone's clocks show at a moment, as the timestamp that shows the same in UTC.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").fromUtcTimestamp("Asia/Tokyo"));
     * ```
     */
    fromUtcTimestamp<X extends Described, Y extends Operand>(
      this: X,
      zone: Y,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>> | As<"string", PartsOf<Y>>>>;

    /**
     * The moment at which a zone's clocks show what a timestamp shows in UTC.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").toUtcTimestamp("Asia/Tokyo"));
     * ```
     */
    toUtcTimestamp<X extends Described, Y extends Operand>(
      this: X,
      zone: Y,
    ): Expr<Scalar<Date, As<"date", PartsOf<X>> | As<"string", PartsOf<Y>>>>;

    /**
     * The seconds since 1970, rounded down.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").unixSeconds());
     * ```
     */
    unixSeconds<X extends Described>(this: X): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The milliseconds since 1970, rounded down.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("day").unixMillis());
     * ```
     */
    unixMillis<X extends Described>(this: X): Expr<Scalar<number, As<"date", PartsOf<X>>>>;

    /**
     * The moment so many seconds after 1970.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").timestampSeconds());
     * ```
     */
    timestampSeconds<X extends Described>(this: X): Expr<Scalar<Date, As<"number", PartsOf<X>>>>;

    /**
     * The moment so many milliseconds after 1970.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").timestampMillis());
     * ```
     */
    timestampMillis<X extends Described>(this: X): Expr<Scalar<Date, As<"number", PartsOf<X>>>>;
  }
}

/**
 * A date or timestamp as text, by a pattern such as `"dd/MM/yyyy HH:mm"`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", dateFormat("day", "EEE d MMM"));
 * ```
 */
export const dateFormat: <X extends Input>(
  input: X,
  pattern: string,
  options?: CalendarOptions,
) => Expr<Scalar<string, As<"date", InputOf<X>>>> = free("dateFormat");

/**
 * The day of a timestamp, or of text, which is ISO or fits a pattern.
 *
 * @example
 * ```ts
 * sales.withColumn("result", toDate("day", { timeZone: "Asia/Tokyo" }));
 * ```
 */
export const toDate: <X extends Input>(
  input: X,
  ...how: [pattern?: string, options?: CalendarOptions] | [options: CalendarOptions]
) => Expr<Scalar<Date, InputOf<X>>> = free("toDate");

/**
 * The start of a date, or the moment of text, which is ISO or fits a pattern.
 *
 * @example
 * ```ts
 * sales.withColumn("result", toTimestamp(lit("31/01/2024 08:30"), "dd/MM/yyyy HH:mm"));
 * ```
 */
export const toTimestamp: typeof toDate = free("toTimestamp");

/**
 * What a zone's clocks show at a moment, as the timestamp that shows the same in UTC.
 *
 * @example
 * ```ts
 * sales.withColumn("result", fromUtcTimestamp("day", "Asia/Tokyo"));
 * ```
 */
export const fromUtcTimestamp: <X extends Input, Y extends Operand>(
  input: X,
  zone: Y,
) => Expr<Scalar<Date, As<"date", InputOf<X>> | As<"string", PartsOf<Y>>>> = free("fromUtcTimestamp");

/**
 * The moment at which a zone's clocks show what a timestamp shows in UTC.
 *
 * @example
 * ```ts
 * sales.withColumn("result", toUtcTimestamp("day", "Asia/Tokyo"));
 * ```
 */
export const toUtcTimestamp: typeof fromUtcTimestamp = free("toUtcTimestamp");

/**
 * The seconds since 1970, rounded down.
 *
 * @example
 * ```ts
 * sales.withColumn("result", unixSeconds("day"));
 * ```
 */
export const unixSeconds: <X extends Input>(input: X) => Expr<Scalar<number, As<"date", InputOf<X>>>> =
  free("unixSeconds");

/**
 * The milliseconds since 1970, rounded down.
 *
 * @example
 * ```ts
 * sales.withColumn("result", unixMillis("day"));
 * ```
 */
export const unixMillis: typeof unixSeconds = free("unixMillis");

/**
 * The moment so many seconds after 1970.
 *
 * @example
 * ```ts
 * sales.withColumn("result", timestampSeconds("sales"));
 * ```
 */
export const timestampSeconds: <X extends Input>(input: X) => Expr<Scalar<Date, As<"number", InputOf<X>>>> =
  free("timestampSeconds");

/**
 * The moment so many milliseconds after 1970.
 *
 * @example
 * ```ts
 * sales.withColumn("result", timestampMillis("sales"));
 * ```
 */
export const timestampMillis: typeof timestampSeconds = free("timestampMillis");
