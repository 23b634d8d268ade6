import { col, rank, Window } from "mullion";
import { expect, test } from "vitest";
import { computeKeysEarly as rule } from "../../../plan/rules/compute-keys-early.js";
import { at, df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

const filtered = df.withColumn("p", x.lag().over(at)).where(col("u").gt(0));
const rankedBy = (key) => filtered.withColumn("q", rank().over(Window.partitionBy("a").orderBy("t", key)));

test("computes a later window's key before the sort that could serve it", () => {
  expect(kindsOf(rewritten(rule, rankedBy(x.mod(3))))).toEqual(["compute", "window", "filter", "window"]);
  expect(rankedBy(x.mod(3)).explain({ format: "json" }).sorts).toBe(1);
});

test.each([
  ["a key that fails on filtered rows", rankedBy(x.div(col("u")))],
  ["a key made from the window", rankedBy(col("p").mod(3))],
  ["a column that is no key", filtered.withColumn("y", x.mod(3))],
])("does not move %s", (_, query) => expectUntouched(rule, query));
