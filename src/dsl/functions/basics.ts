import { addOn } from "../add-ons.js";
import { nameSyntax, operandOf, textOf } from "../arguments.js";
import { build } from "../builders/index.js";
import type { Expr } from "../expr.js";
import { toExpr } from "../expression.js";
import type { ColumnParts, Described, Operand, PartsOf } from "../types/parts.js";
import type { ConditionOf, NoBranches, TextParts, When } from "../types/results.js";

/**
 * The column of this name, in whichever frame the expression is used.
 *
 * @example
 * ```ts
 * sales.where(col("sales").gt(100));
 * ```
 */
export function col<Name extends string>(name: Name): Expr<ColumnParts<Name>> {
  return toExpr(nameSyntax(textOf(name, "col()")));
}

/**
 * A constant, which is an int if it is a whole number and a timestamp if it is a `Date`.
 *
 * @example
 * ```ts
 * sales.withColumn("currency", lit("EUR"));
 * ```
 */
export function lit<Value extends Operand | undefined>(value: Value): Expr<PartsOf<Value>> {
  return toExpr(operandOf(value ?? null, "lit()"));
}

/**
 * An expression written in Spark SQL, whose columns and type are checked when the query is built.
 *
 * @example
 * ```ts
 * sales.withColumn("running", expr("sum(sales) over (partition by store order by day)"));
 * ```
 */
export function expr(text: string): Expr<TextParts> {
  return toExpr(addOn("text", "expr()").parseExpression(textOf(text, "expr()", "SQL text"), "allowed"));
}

/**
 * Starts a chain of branches, of which the first whose condition is true gives the row's value.
 *
 * @example
 * ```ts
 * sales.withColumn("size", when(col("sales").gt(100), "large").otherwise("small"));
 * ```
 */
export function when<C extends Described | string | boolean, Value extends Operand>(
  condition: C,
  value: Value,
): Expr<When<NoBranches, ConditionOf<C>, PartsOf<Value>>>;
export function when(...args: unknown[]): Expr {
  return toExpr(build("when", { kind: "case", branches: [] }, args));
}
