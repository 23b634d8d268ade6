import { col, fromRows, lit, rank, Window } from "mullion";
import { expect, test } from "vitest";
import { shareEqualExpressions as rule } from "../../../plan/rules/share-equal-expressions.js";
import { at, df, expectSameRows, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

const twoWindows = (first, second, frame = df) => frame.withColumn("p", first).withColumn("q", second);

test("computes an equal scalar, window or aggregate once", () => {
  expect(kindsOf(rewritten(rule, df.withColumn("p", x.add(1)).where(x.gt(3)).withColumn("q", x.add(1))))).toEqual([
    "compute",
    "filter",
  ]);
  const [ab, ba] = [Window.partitionBy("a", "b"), Window.partitionBy("b", "a")];
  expect(kindsOf(rewritten(rule, twoWindows(x.sum().over(ab), x.sum().over(ba))))).toEqual(["window"]);
  expect(rewritten(rule, df.groupBy("a").agg({ p: x.sum(), q: x.sum() })).steps[0].calls).toHaveLength(1);
});

test.each([
  ["frame", x.sum().over(at.rowsBetween(-1, 0)), x.sum().over(at.rowsBetween(-2, 0))],
  ["frame unit", x.sum().over(at.rowsBetween(-1, 0)), x.sum().over(at.groupsBetween(-1, 0))],
  ["exclusion", x.sum().over(at), x.sum().over(at.exclude("ties"))],
  ["minPeriods", x.sum().over(at), x.sum().over(at.minPeriods(2))],
  ["null placement", rank().over(Window.orderBy("t")), rank().over(Window.orderBy(col("t").ascNullsLast()))],
  ["ignoreNulls", col("t").lag().over(at), col("t").lag(1, { ignoreNulls: true }).over(at)],
  ["filter", x.sum().over(at), x.sum().filter(x.gt(9)).over(at)],
  ["function", x.apply((values) => values.length, "int").over(at), x.apply(() => 0, "int").over(at)],
  ["literal's type", lit("1"), lit(1)],
])("tells apart two that differ in %s", (_, first, second) => expectUntouched(rule, twoWindows(first, second)));

test("a day is not 24 hours", () => {
  const times = fromRows([
    { t: new Date("2024-03-30T11:30Z"), x: 1 },
    { t: new Date("2024-03-31T11:00Z"), x: 2 },
  ]);
  const back = (span) => x.sum().over(Window.orderBy("t").rangeBetween(span, 0, { timeZone: "Europe/Paris" }));
  const query = twoWindows(back({ days: -1 }), back({ hours: -24 }), times);
  expectUntouched(rule, query);
  expect(query.collectSync()[1]).toMatchObject({ p: 2, q: 3 });
});

test("does not reuse a window after the rows or their order change", () => {
  for (const change of [(frame) => frame.where(x.gt(9)), (frame) => frame.orderBy("x"), (frame) => frame.limit(20)]) {
    expectUntouched(rule, change(df.withColumn("p", x.lag().over(at))).withColumn("q", x.lag().over(at)));
  }
});

test("does not take a replaced column for the old one", () => {
  expectUntouched(rule, df.withColumn("p", x.add(1)).withColumn("x", x.mul(2)).withColumn("q", x.add(1)));
});

test("a union or join still finds the other frame's columns once they are shared", () => {
  const twice = df.select("x").withColumns({ p: x.add(1), q: x.add(1) });
  expectSameRows(twice.union(twice));
  expectSameRows(df.select(x.alias("q")).join(twice, { on: ["q"] }));
});
