import { col, countDistinct, countIf, expr, fromColumns, listAgg, Window } from "mullion";
import { expect, test } from "vitest";
import type { Untyped } from "../property/build.js";

const valuesOf = (columns: Untyped, expression: Untyped): unknown[] =>
  (fromColumns(columns) as Untyped)
    .withColumn("out", expression)
    .collectSync()
    .map(({ out }: Untyped) => out);
const lastRows = (count: number) => Window.rowsBetween(1 - count, 0);

test("a zero, an infinity or a NaN that left the frame leaves no trace in a product", () => {
  const x = [0, 2, 3, Infinity, 4, -5, Number.NaN, null, null];
  const wanted = [0, 0, 6, Infinity, Infinity, -20, Number.NaN, Number.NaN, null];
  expect(valuesOf({ x }, col("x").product().over(lastRows(2)))).toEqual(wanted);
});

test("a product overflows or vanishes only if its result does", () => {
  const [huge, tiny] = [2 ** 900, 2 ** -900];
  const x = [huge, huge, tiny, tiny, tiny, tiny, huge, 3 * huge];
  for (const frame of [lastRows(Infinity), lastRows(8)])
    expect(valuesOf({ x }, col("x").product().over(frame))).toEqual([huge, Infinity, huge, 1, tiny, 0, tiny, 3]);
});

test("a line fits values that are far from zero, and none fits a constant x", () => {
  const columns = { x: [0, 1, 2, 2].map((step) => 1e12 + step), y: [5, 7, 7, 9] };
  expect(valuesOf(columns, col("y").regrSlope("x").over(lastRows(2)))).toEqual([null, 2, 0, null]);
  expect(valuesOf(columns, col("y").regrIntercept("x").over(lastRows(2)))).toEqual([null, 5 - 2e12, 7, null]);
  expect(valuesOf(columns, col("y").regrR2("x").over(lastRows(2)))).toEqual([null, 1, 1, null]);
});

test("countIf waits for conditions that are not null, true or not", () => {
  const counted = countIf("x").over(lastRows(3).minPeriods(2));
  expect(valuesOf({ x: [false, false, null, true, null] }, counted)).toEqual([null, 0, 0, 1, null]);
});

test("listAgg keeps empty strings, skips nulls, and tells separators apart", () => {
  const s = ["a", "", null, null];
  const both = listAgg("s", ",")
    .over(lastRows(2))
    .concat("|", listAgg("s").over(lastRows(2)));
  expect(valuesOf({ s }, both)).toEqual(["a|a", "a,|a", "|", null]);
  expect(valuesOf({ s: [1.5, 2] }, expr("string_agg(s, '; ') over ()"))).toEqual(["1.5; 2.0", "1.5; 2.0"]);
  expect(() => expr("listagg(s, s)")).toThrow("must be a constant");
  expect(() => listAgg("s", col("s") as Untyped)).toThrow("a string as its separator");
});

test("countDistinct counts combinations, in rows without a null", () => {
  const columns = { a: ["x", "x", "xy", "x", null], b: ["yz", "z", "z", "z", "z"] };
  expect(valuesOf(columns, countDistinct("a", "b").over(lastRows(3)))).toEqual([1, 2, 3, 2, 2]);
  expect(valuesOf(columns, expr("count(distinct a, b) over ()"))[0]).toBe(3);
});
