import { col, rank, Window } from "mullion";
import { expect, test } from "vitest";
import { mergeWindows as rule } from "../../../plan/rules/merge-windows.js";
import { at, au, df, expectUntouched, rewritten, x } from "../fixtures.js";

const lagged = df.withColumn("p", x.lag().over(at));

test("merges windows that are not neighbours, whatever their frames", () => {
  const query = lagged.withColumn("q", x.lag().over(au)).withColumn("r", x.add(1).max().over(at.rowsBetween(-2, 2)));
  const windows = rewritten(rule, query).steps.filter(({ kind }) => kind === "window");
  expect(windows.map(({ calls }) => calls.map(({ column }) => column.name))).toEqual([["p", "r"], ["q"]]);
});

test("lets a window wait for the key of a sort that it can share", () => {
  const query = lagged
    .withColumn("k", x.lag().over(Window.partitionBy("b").orderBy("u")))
    .withColumn("q", rank().over(at.orderBy("t", "k")));
  expect(query.explain({ format: "json" }).sorts).toBe(2);
});

test.each([
  ["a window that reads the other", lagged.withColumn("q", col("p").sum().over(at))],
  ["a filter between", lagged.where(x.gt(9)).withColumn("q", x.lead().over(at))],
  ["other null placement", lagged.withColumn("q", x.lead().over(at.orderBy(col("t").ascNullsLast())))],
])("does not merge with %s", (_, query) => expectUntouched(rule, query));
