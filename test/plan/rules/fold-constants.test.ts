import { col, lit, when } from "mullion";
import { expect, test } from "vitest";
import { foldConstants as rule } from "../../../plan/rules/fold-constants.js";
import { df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

test("folds through columns, and drops a filter that is always true", () => {
  const plan = rewritten(
    rule,
    df.withColumn("k", lit(2).mul(3)).withColumn("y", col("k").add(1)).where(col("y").eq(7)),
  );
  expect(plan.steps.map((step) => step.expression.value)).toEqual([6, 7]);
});

test("picks the branch of a constant condition", () => {
  const plan = rewritten(rule, df.withColumn("y", when(lit(false), 1).when(lit(true), x).otherwise(3)));
  expect(plan.steps[0].expression).toMatchObject({ kind: "column", name: "x" });
});

test("keeps a filter that is always false or null", () => {
  expect(kindsOf(rewritten(rule, df.where(lit(1).gt(2)).where(lit(1).gt(null))))).toEqual(["filter", "filter"]);
});

test("leaves an error that no row reaches", () => {
  expectUntouched(rule, df.withColumn("y", when(x.lt(0), lit(1).div(0)).otherwise(0)));
});

test("does not carry a constant across an outer join", () => {
  const left = df.select("x").where(x.lt(10)).withColumn("k", lit(1));
  expectUntouched(rule, left.join(df.select("x"), { on: ["x"], how: "right" }).withColumn("y", col("k").add(1)));
});
