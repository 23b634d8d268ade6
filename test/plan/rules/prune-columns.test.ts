import { col } from "mullion";
import { expect, test } from "vitest";
import { pruneColumns as rule } from "../../../plan/rules/prune-columns.js";
import { at, df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

const names = (columns) => columns.map(({ name }) => name);

test("drops an unused window, and its keys from the scan", () => {
  const plan = rewritten(rule, df.withColumn("p", x.lag().over(at)).select("x"));
  expect([kindsOf(plan), names(plan.scan)]).toEqual([[], ["x"]]);
});

test("asks the other side of a join only for what is used", () => {
  const plan = rewritten(
    rule,
    df
      .select("x")
      .join(df, { on: ["x"] })
      .select("u"),
  );
  expect(plan.steps[0].other.output.map(({ column }) => column.name)).toEqual(["x", "u"]);
});

test("keeps a dropped window that a filter read", () => {
  expectUntouched(rule, df.withColumn("p", x.lag().over(at)).where(col("p").gt(9)).drop("p"));
});

test("keeps every key of distinct", () => expectUntouched(rule, df.distinct().select("a")));
