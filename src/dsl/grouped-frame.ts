// The types of what `groupBy()` and `pivot()` give. `grouping.ts` has the object.
import type { DataFrame } from "./data-frame.js";
import type { Expr } from "./expr.js";
import type { Literal } from "./types/parts.js";
import type { CheckedPivot, PivotedRow } from "./types/reshaping.js";
import type { WithColumns } from "./types/rows.js";
import type { ConstSchema, RowOf } from "./types/schema.js";
import type * as Verb from "./types/verbs.js";
import type { Framed, NameIn } from "./types/verbs.js";

/**
 * Rows in groups, which leave in order of first appearance; `Keys` is the row of the group's keys.
 *
 * @example
 * ```ts
 * const byStore: GroupedFrame<{ sales: number }, { store: string }> = sales.groupBy("store");
 * ```
 */
export interface GroupedFrame<Row, Keys, MayBeEmpty extends boolean = false> extends Verb.Holding<Row> {
  /**
   * Gives a row per group, with its keys and the named aggregates.
   *
   * @example
   * ```ts
   * sales.groupBy("store").agg({ days: count(), perDay: sum("sales").div(count()) });
   * ```
   */
  agg<R, Known, Xs extends object>(
    this: Framed<R, Known>,
    columns: Verb.CheckedAggregates<Known, Keys, Xs>,
  ): DataFrame<Verb.AggregatedRow<Known, R, Keys, MayBeEmpty, Xs>>;

  /**
   * Gives a row per group, with its keys and its number of rows as `count`.
   *
   * @example
   * ```ts
   * sales.groupBy("store").count();
   * ```
   */
  count(): DataFrame<WithColumns<Keys, { count: number }>>;

  /**
   * Replaces each group's rows with those that a function gives for them, which must fit `schema`.
   *
   * @example
   * ```ts
   * sales.groupBy("store").apply((rows) => rows.slice(-2), { schema: { store: "string", sales: "double" } });
   * ```
   */
  apply<const S extends ConstSchema>(
    transform: (rows: Row[]) => readonly NoInfer<RowOf<S>>[],
    options: { readonly schema: S },
  ): DataFrame<RowOf<S>>;

  /**
   * Spreads the aggregates that follow over a column for each of the listed values of `column`.
   *
   * @example
   * ```ts
   * sales.groupBy("day").pivot("store", ["A", "B"]).agg({ total: sum("sales") });
   * ```
   */
  pivot<Known, const Column extends NameIn<Known> | Expr, const Value extends Literal>(
    this: Framed<unknown, Known>,
    column: CheckedPivot<Known, Column, Value>,
    values: readonly Value[],
  ): PivotedFrame<Row, Keys, Value>;
}

/**
 * Groups whose aggregates are about to be spread over a column for each `Value`.
 *
 * @example
 * ```ts
 * const wide: PivotedFrame<{ sales: number }, { day: Date }, "A"> = sales.groupBy("day").pivot("store", ["A"]);
 * ```
 */
export interface PivotedFrame<Row, Keys, Value> extends Verb.Holding<Row> {
  /**
   * Gives a row per group, with a column named by each value, or `value_name` for each of several aggregates.
   *
   * @example
   * ```ts
   * sales.groupBy("day").pivot("store", ["A", "B"]).agg({ total: sum("sales"), rows: count() });
   * ```
   */
  agg<R, Known, Xs extends object>(
    this: Framed<R, Known>,
    columns: Verb.CheckedAggregates<Known, Keys, Xs>,
  ): DataFrame<PivotedRow<Keys, Value, Verb.AggregatedRow<Known, R, unknown, true, Xs>>>;

  /**
   * Gives a row per group, with its number of rows for each value.
   *
   * @example
   * ```ts
   * sales.groupBy("day").pivot("store", ["A", "B"]).count();
   * ```
   */
  count(): DataFrame<PivotedRow<Keys, Value, { count: number }>>;
}
