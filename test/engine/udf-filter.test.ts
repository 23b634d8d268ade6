import { expect, test } from "vitest";
// Only the WebAssembly loops read a column's bytes as they lie, so this needs the built package.
import { col, fromRows, udf } from "../../dist/src/index.js";

test("a condition that calls a udf keeps its rows", () => {
  const frame = fromRows([{ a: 1 }, { a: 0 }, { a: 5 }]);
  const same = udf((a) => a, "int")(col("a"));
  for (const condition of [udf((a) => a > 0, "boolean")(col("a")), same.gt(0), same.cast("boolean")])
    expect(frame.where(condition).collectSync()).toEqual([{ a: 1 }, { a: 5 }]);
});
