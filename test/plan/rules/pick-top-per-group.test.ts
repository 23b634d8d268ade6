import { col, denseRank, lit, percentRank, rank, rowNumber } from "mullion";
import { expect, test } from "vitest";
import { pickTopPerGroup as rule } from "../../../plan/rules/pick-top-per-group.js";
import { at, df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

const n = col("n");
const ranked = df.withColumn("n", rank().over(at));

test.each([rowNumber(), rank(), denseRank()])("picks by each ranking", (ranking) => {
  expect(rewritten(rule, df.qualify(ranking.over(at).lt(3))).steps).toMatchObject([{ kind: "top", count: 2 }]);
});

test("reads a mirrored test, and keeps the rest of a condition", () => {
  expect(kindsOf(rewritten(rule, ranked.where(lit(2).ge(n))))).toEqual(["top"]);
  expect(kindsOf(rewritten(rule, ranked.where(n.eq(2))))).toEqual(["top", "filter"]);
  expect(kindsOf(rewritten(rule, ranked.where(x.gt(9)).where(n.between(2, 4))))).toEqual(["top", "filter", "filter"]);
});

test("lets other windows see every row first", () => {
  expect(kindsOf(rewritten(rule, ranked.withColumn("p", x.lead().over(at)).where(n.le(2))))).toEqual(["window", "top"]);
});

test.each([
  ["a lower bound", ranked.where(n.ge(2))],
  ["one side of an or", ranked.where(n.le(2).or(x.gt(40)))],
  ["a bound that varies", ranked.where(n.le(col("u")))],
  ["another function", df.qualify(percentRank().over(at).le(1))],
  ["ranks that another window reads", ranked.withColumn("p", n.lead().over(at)).where(n.le(2))],
  ["a limit between", ranked.limit(9).where(n.le(2))],
  ["a window after an earlier filter", ranked.where(x.gt(9)).withColumn("p", x.lead().over(at)).where(n.le(2))],
])("does not fire for %s", (_, query) => expectUntouched(rule, query));
