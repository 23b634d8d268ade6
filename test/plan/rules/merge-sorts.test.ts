import { col } from "mullion";
import { expect, test } from "vitest";
import { mergeSorts as rule } from "../../../plan/rules/merge-sorts.js";
import { at, df, expectUntouched, rewritten, x } from "../fixtures.js";

test("makes the earlier keys break ties", () => {
  const { steps } = rewritten(rule, df.orderBy("t", "a").where(x.gt(3)).orderBy(col("a").desc()));
  expect(steps[1].orderBy).toMatchObject([{ column: { name: "a" }, descending: true }, { column: { name: "t" } }]);
});

test.each([
  ["a limit", df.orderBy("u").limit(9).orderBy("a")],
  ["a window", df.orderBy("u").withColumn("p", x.lag().over(at)).orderBy("a")],
])("does not fire across %s", (_, query) => expectUntouched(rule, query));
