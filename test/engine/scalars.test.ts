import { coalesce, col, concat, lit, when } from "mullion";
import { describe, expect, test } from "vitest";
import { dates, failure, inOrder, ofType, table, valuesOf, x } from "./examples.js";

test("a whole literal costs a decimal none of its places", async () => {
  const tiny = ofType("decimal(25,20)", "0.00000000000000000003", 0);
  for (const zero of [0, 0n]) expect(await valuesOf(tiny, x.eq(zero))).toEqual([false, true]);
  const nearly = ofType("decimal(25,20)", `99999.${"9".repeat(20)}`);
  for (const bound of [100_000, 100_000n]) expect(await valuesOf(nearly, x.lt(bound))).toEqual([true]);
});

describe("cast", () => {
  test.each([
    ["string", " -12 ", "int", -12],
    ["string", "9223372036854775807", "bigint", 2n ** 63n - 1n],
    ["string", "\u0001\v7\r\n", "int", 7],
    ["string", "2024-02-09 at noon", "date", new Date("2024-02-09")],
    ["string", "2024-02-09T25:00", "date", new Date("2024-02-09")],
    ["string", "1e3", "double", 1000],
    ["string", "-Infinity", "double", -Infinity],
    ["string", "1.005", "decimal(4,2)", 1.01],
    ["string", "Yes", "boolean", true],
    ["string", "2024-2-9", "date", new Date("2024-02-09")],
    ["string", "2024-02-09T01:00:00+02:00", "timestamp", new Date("2024-02-08T23:00Z")],
    ["double", -2.9, "int", -2],
    ["double", -0.5, "int", 0],
    ["double", 2.675, "decimal(4,2)", 2.68],
    ["double", 1e7, "string", "1.0E7"],
    ["double", 0.001, "string", "0.001"],
    ["double", -0, "string", "-0.0"],
    ["decimal(5,2)", -1.99, "int", -1],
    ["decimal(5,2)", 1.5, "string", "1.50"],
    ["int", 2, "boolean", true],
    ["timestamp", new Date(-1), "date", new Date("1969-12-31")],
    ["timestamp", new Date(-1), "bigint", -1n],
    ["timestamp", new Date(1500), "double", 1.5],
    ["timestamp", new Date(1250), "string", "1970-01-01 00:00:01.25"],
  ])("takes the %s %o to the %s %o", async (from, value, to, result) => {
    expect(await valuesOf(ofType(`${from}?`, value, null), x.cast(to))).toEqual([result, null]);
  });

  test.each([
    ["string", "1.5", "int", "INVALID_CAST"],
    ["string", "", "double", "INVALID_CAST"],
    ["string", "0x10", "double", "INVALID_CAST"],
    ["string", "2023-02-29", "date", "INVALID_CAST"],
    ["string", "2024-02 at noon", "date", "INVALID_CAST"],
    ["string", "2024-02-09x", "date", "INVALID_CAST"],
    ["string", "2024-02-09 at noon", "timestamp", "INVALID_CAST"],
    ["string", "\u00a07", "int", "INVALID_CAST"],
    ["string", "1.5\u2003", "double", "INVALID_CAST"],
    ["string", "maybe", "boolean", "INVALID_CAST"],
    ["double", Number.NaN, "int", "OVERFLOW"],
    ["double", 2 ** 63, "bigint", "OVERFLOW"],
    ["double", 99.995, "decimal(4,2)", "OVERFLOW"],
    ["bigint", 2n ** 53n, "int", "OVERFLOW"],
  ])("refuses the %s %o as %s", async (from, value, to, code) => {
    await expect(valuesOf(ofType(from, value), x.cast(to))).rejects.toMatchObject(failure(code));
  });
});

describe("arithmetic", () => {
  test("divides whole numbers to a double, and keeps the dividend's sign in mod", async () => {
    expect(await valuesOf(ofType("int", 7, -7, -4), x.div(2))).toEqual([3.5, -3.5, -2]);
    expect(await valuesOf(ofType("int", 7, -7, -4), x.mod(2))).toEqual([1, -1, 0]);
  });

  test.each(["int", "double", "decimal(4,2)"])(
    "refuses a zero %s divisor, unless the dividend is null",
    async (type) => {
      const frame = table({ x: [null, 1], zero: [0, 0] }, { x: `${type}?`, zero: type });
      await expect(valuesOf(frame, x.div(col("zero")))).rejects.toMatchObject(failure("DIVISION_BY_ZERO", /tryDiv/));
      await expect(valuesOf(frame, x.mod(col("zero")))).rejects.toMatchObject(failure("DIVISION_BY_ZERO"));
      expect(await valuesOf(frame, x.tryDiv(col("zero")))).toEqual([null, null]);
      expect(await valuesOf(frame.limit(1), x.div(col("zero")))).toEqual([null]);
    },
  );

  test("rounds half away from zero on the printed digits", async () => {
    expect(await valuesOf(ofType("double", 1.005, -1.005, 2.5, 1e300), x.round(2))).toEqual([1.01, -1.01, 2.5, 1e300]);
    expect(await valuesOf(ofType("int", 15, -15, 14), x.round(-1))).toEqual([20, -20, 10]);
  });

  test("gives null for a logarithm of zero or less, and NaN for such a root", async () => {
    expect(await valuesOf(ofType("int", 1, 0, -1), x.log())).toEqual([0, null, null]);
    expect(await valuesOf(ofType("int", 4, -1), x.sqrt())).toEqual([2, Number.NaN]);
  });
});

describe("a guard keeps a division from the rows that would fail it", () => {
  const frame = table({ x: [0, 4] });
  const risky = (lit(8) as typeof x).div(x);

  test.each([
    ["when", when(x.ne(0), risky).otherwise(-1), [-1, 2]],
    ["and", x.ne(0).and(risky.gt(1)), [false, true]],
    ["or", x.eq(0).or(risky.gt(2)), [true, false]],
    ["coalesce", coalesce(when(x.eq(0), -1), risky), [-1, 2]],
    ["a call's filter", risky.sum().filter(x.ne(0)).over(inOrder), [null, 2]],
    ["when, around a constant", when(x.lt(0), lit(1).div(0)), [null, null]],
  ])("in %s", async (_, guarded, values) => {
    expect(await valuesOf(frame, guarded)).toEqual(values);
  });

  test("in an earlier where, with a window between", async () => {
    const kept = frame.where(x.ne(0)).withColumn("n", x.count().over(inOrder.partitionBy("x")));
    expect(await kept.where(risky.gt(1)).collect()).toEqual([{ i: 1, x: 4, n: 1 }]);
  });
});

describe("comparisons", () => {
  test("have three values", async () => {
    const frame = table({ x: [true, false, null] });
    expect(await valuesOf(frame, x.and(lit(null)))).toEqual([null, false, null]);
    expect(await valuesOf(frame, x.or(lit(null)))).toEqual([true, null, null]);
    expect(await valuesOf(frame, x.isIn(true, null))).toEqual([true, null, null]);
    expect(await valuesOf(frame, x.eqNullSafe(null))).toEqual([false, false, true]);
  });

  test("read a plain value as the column's type", async () => {
    expect(await valuesOf(ofType("decimal(20,18)", "0.3", "0.300000000000000001"), x.eq(0.3))).toEqual([true, false]);
    expect(await valuesOf(ofType("bigint", 2n ** 53n, 2n ** 53n + 1n), x.eq(2n ** 53n))).toEqual([true, false]);
    const days = ofType("date", ...dates("2024-01-01", "2024-01-02"));
    expect(await valuesOf(days, x.ge("2024-01-02"))).toEqual([false, true]);
    expect(await valuesOf(days, x.ge(new Date("2024-01-01T00:00:01Z")))).toEqual([false, true]);
  });
});

describe("strings", () => {
  const frame = table({ x: ["\u{1F600}ab", "\uFF5E", " a\t", null] });

  test("count and compare code points", async () => {
    expect(await valuesOf(frame, x.length())).toEqual([3, 1, 3, null]);
    expect(await valuesOf(frame, x.substring(2, 1))).toEqual(["a", "", "a", null]);
    expect(await valuesOf(frame, x.gt("\uFF5E"))).toEqual([true, false, false, null]);
    expect((await frame.orderBy("x").toColumns()).i).toEqual([3, 2, 1, 0]);
  });

  test("trim only spaces, and concatenate null to null", async () => {
    expect((await valuesOf(frame, concat(x.trim(), "|", col("i")))).slice(2)).toEqual(["a\t|2", null]);
  });
});

test("tryDiv gives null where a decimal quotient overflows, as Spark does", async () => {
  const frame = table({ x: ["9".repeat(38)], y: ["0.99999"] }, { x: "decimal(38,0)", y: "decimal(5,5)" });
  expect(await valuesOf(frame, x.tryDiv(col("y")))).toEqual([null]);
  await expect(valuesOf(frame, x.div(col("y")))).rejects.toMatchObject(failure("OVERFLOW"));
});
