import { col, when } from "mullion";
import { expect, test } from "vitest";
import { extractRepeatedExpressions as rule } from "../../../plan/rules/extract-repeated-expressions.js";
import { df, expectUntouched, rewritten, x } from "../fixtures.js";

test("gives a repeated part a column", () => {
  const plan = rewritten(rule, df.withColumn("p", x.mul(3).add(1)).withColumn("q", x.mul(3).sub(1)));
  expect(plan.steps.map(({ column }) => column.name)).toEqual(["(x * 3)", "p", "q"]);
});

test("leaves a guarded part behind its guard", () => {
  const ratio = () => x.div(col("a"));
  const guard = col("a").ne(0);
  expectUntouched(rule, df.withColumn("p", when(guard, ratio()).otherwise(0)).where(col("a").gt(0).and(ratio().gt(1))));
});

test("leaves parts that occur once", () => expectUntouched(rule, df.withColumn("p", x.mul(3).add(x.mul(4)))));
