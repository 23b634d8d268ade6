// At the real thresholds: threads, WebAssembly, reused memory and oversized scratch, against DuckDB.
import { afterAll, expect, test } from "vitest";
import { duckdbEngine } from "../../dist/src/duckdb/index.js";
import { col, denseRank, fromColumns, rank, rowNumber, Window } from "../../dist/src/index.js";

let state = 1;
const next = (n) => {
  state = (state * 48_271) % 2_147_483_647;
  return state % n;
};
const column = (value) => Array.from({ length: 400_000 }, value);
const frame = fromColumns({
  id: column((_, i) => i % 1009),
  g: column(() => (next(10) ? "big" : `g${next(5000)}`)),
  two: column(() => +(next(10) > 0)),
  t: column(() => (next(20) ? next(1e6) : null)),
  s: column(() => `${next(3) ? "key-" : "ké-"}${next(1e6)}`),
  x: column(() => (next(10) ? next(2000) - 900 : null)),
});
const engine = await duckdbEngine();
afterAll(() => engine.close());

const x = col("x");
const w = Window.partitionBy("g").orderBy("t");

test.each([
  [
    "a huge partition in parts",
    [x.max().over(w.rowsBetween(-50, 7)), x.sum().over(w.rangeBetween(-300, 20)), x.lag(3).over(w)],
  ],
  [
    "a huge partition whole, and backwards",
    [x.sum().over(w), x.median().over(w.rowsBetween(-9, 0)), rowNumber().over(w.orderBy(col("t").desc()))],
  ],
  [
    "a first key of two values",
    [denseRank().over(Window.orderBy("two", col("s").desc())), rank().over(Window.partitionBy("two").orderBy("s"))],
  ],
])("%s", async (_, windows) => {
  const query = windows
    .reduce((result, window, i) => result.withColumn(`y${i}`, window.mul(col("id"))), frame)
    .agg(Object.fromEntries(windows.map((_, i) => [`y${i}`, col(`y${i}`).sum()])));
  const want = await query.collect({ engine });
  expect(await query.collect({ threads: 2 })).toEqual(want);
  expect(await query.collect({ threads: 2, optimize: false })).toEqual(want);
});
