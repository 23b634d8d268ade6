import { col, Window } from "mullion";
import { expect, test } from "vitest";
import { pushFilterDown as rule } from "../../../plan/rules/push-filter-down.js";
import { at, df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

const lagged = df.withColumn("p", x.lag().over(at));
const a = col("a");

test("moves a test on partition keys below a window, and leaves the rest", () => {
  expect(kindsOf(rewritten(rule, lagged.where(a.eq(1).and(x.gt(9)))))).toEqual(["filter", "window", "filter"]);
});

test("moves a test below a sort, an aggregate and an inner join", () => {
  const query = df
    .join(df.select("x"), { on: ["x"] })
    .groupBy("a")
    .agg({ n: x.sum() })
    .orderBy("n")
    .where(a.gt(1));
  expect(kindsOf(rewritten(rule, query))).toEqual(["filter", "join", "aggregate", "sort"]);
});

test.each([
  ["an order key", lagged.where(col("t").gt(3))],
  ["the window's result", lagged.where(col("p").gt(3))],
  ["a replaced key", lagged.withColumn("a", x.mod(2)).where(a.eq(1))],
  ["rows after a limit", lagged.limit(10).where(a.eq(1))],
  ["a part that another guards", lagged.where(x.gt(99).and(a.div(a).gt(0)))],
  ["a test that fails on rows which an earlier filter removed", lagged.where(a.mul(x).gt(0)).where(a.div(a).gt(0))],
  [
    "a test that fails on rows which a join removed",
    df.join(df.select("a").where(a.gt(0)), { on: ["a"], how: "semi" }).where(x.div(a).gt(1)),
  ],
  [
    "the nullable side of a join",
    df
      .limit(3)
      .select("x", "u")
      .join(df.select("x"), { on: ["x"], how: "right" })
      .where(col("u").isNull()),
  ],
  [
    "the sign of a zero key",
    df.withColumn("p", x.sum().over(Window.partitionBy("d"))).where(col("d").cast("string").eq("0.0")),
  ],
])("stays put for %s", (_, query) => expectUntouched(rule, query));
