import { mkdirSync } from "node:fs";
import { expect, test } from "vitest";
// Only the WebAssembly loops read a column's bytes as they lie, so this needs the built package.
import { col, fromRows, readParquet, udf, Window } from "../../dist/src/index.js";
import { scratch } from "../io/support.js";

const { path } = scratch();

test("a condition that calls a udf keeps its rows", () => {
  const frame = fromRows([{ a: 1 }, { a: 0 }, { a: 5 }]);
  const same = udf((a) => a, "int")(col("a"));
  for (const condition of [udf((a) => a > 0, "boolean")(col("a")), same.gt(0), same.cast("boolean")])
    expect(frame.where(condition).collectSync()).toEqual([{ a: 1 }, { a: 5 }]);
});

test("so does one that scan() gives", () => {
  const isOdd = col("a").scan(false, (odd) => !odd, "boolean");
  const frame = fromRows([{ a: 1 }, { a: 2 }, { a: 3 }]).withColumn("odd", isOdd.over(Window.orderBy("a")));
  expect(frame.where(col("odd")).select("a").collectSync()).toEqual([{ a: 1 }, { a: 3 }]);
});

test("and one that a folder's name gives", async () => {
  for (const [a, paid] of [true, false].entries()) {
    mkdirSync(path(`sales/paid=${paid}`), { recursive: true });
    await fromRows([{ a }, { a: a + 10 }]).writeParquet(path(`sales/paid=${paid}/part.parquet`));
  }
  const sales = await readParquet(path("sales"), { schema: { a: "int", paid: "boolean" } });
  for (const optimize of [true, false])
    expect(await sales.where(col("paid")).select("a").collect({ optimize })).toEqual([{ a: 0 }, { a: 10 }]);
});
