// The ways in which a window saves memory, at the sizes where they begin. Every answer has a closed form.
import { col, corr, fromColumns, rank, Window, when } from "mullion";
import { expect, test } from "vitest";
import { pathCounts } from "../../src/engine/tuning.js";

const [ROWS, WIDTH, UNIT] = [300_000, 100_000, 10n ** 25n];
// Shuffled, with x equal to the row's place in the order.
const places = Array.from({ length: ROWS }, (_, row) => (row * 7919) % ROWS);
const frame = await fromColumns({
  x: Float64Array.from(places),
  digits: places.map((x) => String(BigInt(x) * UNIT)),
  url: places.map((x) => `https://${x < WIDTH ? "a" : "é"}.example.org/page/${String(x).padStart(6, "0")}`),
})
  .withColumn("wide", col("digits").cast("decimal(38,0)"))
  .withColumns({ half: col("x").add(0.5), twice: col("x").mul(2).add(0.25) })
  .cache();
const [byX, wide] = [Window.orderBy("x"), col("wide")];
const sumUpTo = (last) => (last < 0 ? 0n : BigInt((last * (last + 1)) / 2) * UNIT);

test.each([
  ["results-outside-heap", wide.sum().over(byX), sumUpTo],
  ["picks-outside-heap", wide.lag(1).over(byX), (x) => (x === 0 ? null : BigInt(x - 1) * UNIT)],
  [
    "wide-by-either-rows",
    wide.lead(WIDTH, { default: wide.mul(-1) }).over(byX),
    (x) => BigInt(x < ROWS - WIDTH ? x + WIDTH : -x) * UNIT,
  ],
  ["texts-by-next-bytes", rank().over(Window.orderBy("url")), (x) => x + 1],
  [
    "texts-sorted-by-hash",
    col("x")
      .sum()
      .over(Window.partitionBy(col("x").cast("string")).orderBy("x")),
    (x) => x,
  ],
  [
    // A thousand keys of one row each, most of which a sample misses, and ten large ones.
    "texts-by-sample",
    rank().over(
      Window.partitionBy(when(col("x").lt(1000), col("half")).otherwise(col("x").mod(10)).cast("string")).orderBy("x"),
    ),
    (x) => (x < 1000 ? 1 : Math.floor((x - 1000) / 10) + 1),
  ],
  ["window-by-rows", wide.sum().over(byX.rowsBetween(1 - WIDTH, 0)), (x) => sumUpTo(x) - sumUpTo(x - WIDTH)],
  ["window-by-rows", corr("half", "twice").over(byX.rowsBetween(-WIDTH, 1)).round(9), () => 1],
  [
    "fold-in-blocks",
    wide.sum().over(byX.rowsBetween(-Infinity, -WIDTH)),
    (x) => (x < WIDTH ? null : sumUpTo(x - WIDTH)),
  ],
  ["group-by-sorting", col("x").sum().over(Window.partitionBy("wide").orderBy("x")), (x) => x],
])("%s gives each row its own result (case %#)", async (path, y, expected) => {
  const before = pathCounts.get(path) ?? 0;
  const results = await (await frame.withColumn("y", y).cache({ threads: 1 }))
    .withColumn("y", col("y").cast("string"))
    .select("y")
    .toColumns();
  const isWrong = (x, row) => String(results.y[row]).replace(/\.0$/, "") !== String(expected(x));
  expect(places.filter(isWrong).slice(0, 3)).toEqual([]);
  expect(pathCounts.get(path)).toBeGreaterThan(before);
});
