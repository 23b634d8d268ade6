import { col } from "mullion";
import { expect, test } from "vitest";
import { pickTopRows as rule } from "../../../plan/rules/pick-top-rows.js";
import { at, df, expectUntouched, kindsOf, rewritten, x } from "../fixtures.js";

test("turns a sort and a limit into a pick", () => {
  expect(kindsOf(rewritten(rule, df.orderBy(col("t").desc()).withColumn("y", x.add(1)).limit(7)))).toEqual([
    "top",
    "compute",
  ]);
});

test.each([
  ["a filter between", df.orderBy("t").where(x.gt(9)).limit(7)],
  ["a window between", df.orderBy("t").withColumn("p", x.lead().over(at)).limit(7)],
  ["a limit first", df.limit(7).orderBy("t")],
  ["a very large limit", df.orderBy("t").limit(1e6)],
])("does not fire for %s", (_, query) => expectUntouched(rule, query));
