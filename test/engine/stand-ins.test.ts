// Wide numbers and texts reach the kernels as row numbers or ranks.
import { col, fromColumns, fromRows, rank, Window } from "mullion";
import { expect, test } from "vitest";
import { pathCounts, tuning } from "../../src/engine/tuning.js";
import { withThresholds } from "../property/thresholds.js";

// One size for each storage: codes, doubles, 64 bits and 128 bits.
const SIZES = [1n, 2n ** 45n, 2n ** 58n, 2n ** 100n];

test.each(SIZES.flatMap((size) => SIZES.map((other) => [size, other])))(
  "lag of values near %s keeps a default near %s whole",
  async (size, other) => {
    const texts = (unit) => [unit + 1n, -3n * unit, null, 7n * unit + 2n].map((value) => value?.toString() ?? null);
    const [values, defaults] = [texts(size), texts(other).reverse()];
    const frame = fromRows(
      values.map((x, at) => ({ at, x, other: defaults[at] })),
      { schema: { at: "int", x: "decimal(38,0)?", other: "decimal(38,0)?" } },
    );
    const y = col("x")
      .lag(2, { default: col("other") })
      .over(Window.orderBy("at"));
    const results = await frame.withColumn("y", y.cast("string")).toColumns();
    expect([...results.y]).toEqual([...defaults.slice(0, 2), ...values.slice(0, 2)]);
  },
);

test("a long list of texts is ordered by every byte, wherever the first difference is", async () => {
  const withLetter = (at, letter) => `${"m".repeat(at)}${letter}${"m".repeat(40 - at)}`;
  const texts = Array.from({ length: 40 }, (_, at) => [withLetter(at, "z"), withLetter(at, "a")]).flat();
  const sorted = [...texts].sort();
  const before = pathCounts.get("texts-by-next-bytes") ?? 0;
  await withThresholds(tuning, { frugalRows: 0 }, async () => {
    const { y } = await fromColumns({ texts })
      .withColumn("y", rank().over(Window.orderBy("texts")))
      .toColumns();
    expect([...y]).toEqual(texts.map((text) => sorted.indexOf(text) + 1));
  });
  expect(pathCounts.get("texts-by-next-bytes")).toBeGreaterThan(before + 1);
});
