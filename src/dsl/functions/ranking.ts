import type { Expr } from "../expr.js";
import type { Ranking } from "../types/results.js";
import { ranking } from "./define.js";

/**
 * Numbers the rows of each partition from 1; ties keep their input order.
 *
 * @example
 * ```ts
 * sales.withColumn("result", rowNumber().over(w));
 * ```
 */
export const rowNumber: () => Expr<Ranking<"rowNumber">> = ranking("rowNumber");

/**
 * The rank from 1, equal for ties and with gaps after them: 1, 1, 3.
 *
 * @example
 * ```ts
 * sales.withColumn("result", rank().over(w));
 * ```
 */
export const rank: () => Expr<Ranking<"rank">> = ranking("rank");

/**
 * The rank from 1, equal for ties and without gaps: 1, 1, 2.
 *
 * @example
 * ```ts
 * sales.withColumn("result", denseRank().over(w));
 * ```
 */
export const denseRank: () => Expr<Ranking<"denseRank">> = ranking("denseRank");

/**
 * The rank as a fraction, `(rank − 1) / (rows − 1)`, and 0 in a partition of one row.
 *
 * @example
 * ```ts
 * sales.withColumn("result", percentRank().over(w));
 * ```
 */
export const percentRank: () => Expr<Ranking<"percentRank">> = ranking("percentRank");

/**
 * The fraction of the partition's rows that come before the current row or tie with it, itself included.
 *
 * @example
 * ```ts
 * sales.withColumn("result", cumeDist().over(w));
 * ```
 */
export const cumeDist: () => Expr<Ranking<"cumeDist">> = ranking("cumeDist");

/**
 * The row's bucket, from 1, when its partition is cut into `n` nearly equal ones with the larger first.
 *
 * @example
 * ```ts
 * sales.withColumn("result", ntile(4).over(w));
 * ```
 */
export const ntile: (n: number) => Expr<Ranking<"ntile">> = ranking("ntile");
