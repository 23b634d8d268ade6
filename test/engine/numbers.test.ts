import { col, Window } from "mullion";
import { describe, expect, test } from "vitest";
import { failure, inOrder, ofType, table, valuesOf, x } from "./examples.js";

const MAX_INT = Number.MAX_SAFE_INTEGER;
const MAX_BIGINT = 2n ** 63n - 1n;
const pair = inOrder.rowsBetween(-1, 0);
const triple = inOrder.rowsBetween(-2, 0);

describe("a value that has left the frame", () => {
  const frames = { rows: pair, range: inOrder.rangeBetween(-1, 0), groups: inOrder.groupsBetween(-1, 0) };
  const cases = Object.keys(frames).flatMap((unit) =>
    [1e17, -1e300, Infinity, Number.NaN].map((value) => [value, unit] as const),
  );

  test.each(cases)("leaves no trace of %d in a %s frame", async (value, unit) => {
    const frame = ofType("double", value, 0.5, 0.25, 1.25, 1.25);
    const later = async (call: typeof x) => (await valuesOf(frame, call.over(frames[unit as "rows"]))).slice(2);
    expect(await later(x.sum())).toEqual([0.75, 1.5, 2.5]);
    expect(await later(x.avg())).toEqual([0.375, 0.75, 1.25]);
    expect(await later(x.varPop())).toEqual([0.015625, 0.25, 0]);
    expect(await later(x.covarPop(x))).toEqual([0.015625, 0.25, 0]);
    expect(await later(x.max())).toEqual([0.5, 1.25, 1.25]);
    expect(await later(x.median())).toEqual([0.375, 0.75, 1.25]);
  });

  test("leaves no trace when it is excluded", async () => {
    const others = Window.exclude("currentRow");
    expect((await valuesOf(ofType("double", 1, 1e300, 2), x.sum().over(others)))[1]).toBe(3);
    expect(await valuesOf(ofType("double", 1, Number.NaN, 2), x.sum().over(others))).toEqual([
      Number.NaN,
      3,
      Number.NaN,
    ]);
  });

  test("leaves no drift after thousands of rows", async () => {
    const values = [...Array.from({ length: 5000 }, (_, row) => Math.sin(row) * 1e9), 0, 0, 0];
    expect((await valuesOf(ofType("double", ...values), x.sum().over(triple))).at(-1)).toBe(0);
  });
});

describe("exact sums", () => {
  test("do not wrap at 32 bits", async () => {
    expect(await valuesOf(ofType("int", 2e9, 2e9, 2e9), x.sum().over(inOrder))).toEqual([2e9, 4e9, 6e9]);
  });

  test("may pass their limit on the way to a result that fits", async () => {
    expect(await valuesOf(ofType("int", MAX_INT, 2, -MAX_INT), x.sum().over())).toEqual([2, 2, 2]);
    const bigints = ofType("bigint", MAX_BIGINT, MAX_BIGINT, -MAX_BIGINT);
    expect(await bigints.agg({ total: x.sum() }).collect()).toEqual([{ total: MAX_BIGINT }]);
  });

  test("slide over values whose running total is too large", async () => {
    const big = 2 ** 52 - 1;
    const sums = await valuesOf(ofType("int", big, big, big, big, 1, 2), x.sum().over(pair));
    expect(sums).toEqual([big, 2 * big, 2 * big, 2 * big, big + 1, 3]);
  });

  test("keep the last digit of a bigint and of a wide decimal", async () => {
    expect(await valuesOf(ofType("bigint", 2n ** 62n, 1n), x.sum().over(inOrder))).toEqual([2n ** 62n, 2n ** 62n + 1n]);
    const wide = ofType("decimal(30,2)", "1234567890123456789012345.67", "0.01");
    expect((await valuesOf(wide, x.sum().over(inOrder).cast("string")))[1]).toBe("1234567890123456789012345.68");
  });

  test("add money without rounding", async () => {
    expect(await valuesOf(ofType("decimal(9,2)", 0.1, 0.2, 19.99), x.sum().over(inOrder))).toEqual([0.1, 0.3, 20.29]);
  });

  test("give an average that neither overflows nor loses small values", async () => {
    expect(await valuesOf(ofType("int", MAX_INT, MAX_INT), x.avg().over())).toEqual([MAX_INT, MAX_INT]);
    expect((await valuesOf(ofType("bigint", MAX_BIGINT, 3n, -MAX_BIGINT), x.avg().over()))[0]).toBe(1);
  });

  test("round a decimal average half away from zero, four places on", async () => {
    const frame = ofType("decimal(3,0)", -1, ...Array(31).fill(0));
    expect((await valuesOf(frame, x.avg().over().cast("string")))[0]).toBe("-0.0313");
  });

  test("round a tie away from zero beyond the digits of a double", async () => {
    const whole = "1234567890123456789012";
    const frame = ofType("decimal(30,2)", `${whole}.25`, `-${whole}.25`, `${whole}.24`);
    expect(await valuesOf(frame, x.round(1).cast("string"))).toEqual([`${whole}.3`, `-${whole}.3`, `${whole}.2`]);
  });
});

describe("overflow is an error", () => {
  test.each([
    ["int", [MAX_INT, 1], /"bigint" or "double"/],
    ["int", [-MAX_INT, -1], /"bigint" or "double"/],
    ["bigint", [MAX_BIGINT, 1n], /64 bits/],
    ["decimal(38,0)", ["9".repeat(38), "1"], /decimal\(38,0\)/],
  ])("in a sum of %s", async (type, values, advice) => {
    const frame = ofType(type, ...values);
    for (const window of [Window, inOrder, pair, inOrder.rowsBetween(0, Infinity)]) {
      await expect(valuesOf(frame, x.sum().over(window))).rejects.toMatchObject(failure("OVERFLOW", advice));
    }
    await expect(frame.agg({ total: x.sum() }).collect()).rejects.toMatchObject(failure("OVERFLOW", advice));
  });

  test("in arithmetic", async () => {
    for (const result of [x.add(1), x.neg().sub(1), x.mul(2)]) {
      await expect(valuesOf(ofType("int", MAX_INT), result)).rejects.toMatchObject(failure("OVERFLOW"));
    }
    await expect(valuesOf(ofType("bigint", -MAX_BIGINT - 1n), x.abs())).rejects.toMatchObject(failure("OVERFLOW"));
  });

  test("but not in a frame's bound", async () => {
    const near = Window.orderBy("x").rangeBetween(-5, 5);
    expect(
      await valuesOf(ofType("bigint", MAX_BIGINT, MAX_BIGINT - 5n, MAX_BIGINT - 6n), x.count().over(near)),
    ).toEqual([2, 3, 2]);
    expect(await valuesOf(ofType("int", MAX_INT, MAX_INT - 5, -MAX_INT), x.count().over(near))).toEqual([2, 2, 1]);
  });
});

describe("variance and its relatives", () => {
  test.each([0.1, 1e9 + 0.1, -1e150, 1e-200])("see no spread in the constant %d", async (value) => {
    const frame = ofType("double", ...Array(7).fill(value));
    for (const window of [Window, inOrder, triple, triple.exclude("ties")]) {
      expect(await valuesOf(frame, x.stddevPop().over(window))).toEqual(Array(7).fill(0));
      for (const call of [x.skewness(), x.kurtosis(), x.corr(col("i"))]) {
        expect(await valuesOf(frame, call.over(window))).toEqual(Array(7).fill(null));
      }
    }
  });

  test("keep a small spread around a large mean", async () => {
    const frame = ofType("double", 1e9 + 4, 1e9 + 7, 1e9 + 13, 1e9 + 16);
    expect(await valuesOf(frame, x.variance().over(triple))).toEqual([
      null,
      4.5,
      expect.closeTo(21, 5),
      expect.closeTo(21, 5),
    ]);
  });

  test("are population moments for skewness and kurtosis", async () => {
    const [row] = await ofType("int", 1, 1, 2).agg({ skewness: x.skewness(), kurtosis: x.kurtosis() }).collect();
    expect(row).toEqual({ skewness: expect.closeTo(Math.SQRT1_2, 12), kurtosis: expect.closeTo(-1.5, 12) });
  });
});

describe("special doubles", () => {
  const frame = table({ x: [Number.NaN, Infinity, -0, null, 0, Number.NaN, -Infinity] });

  test("order with NaN last, and with both zeros as one key", async () => {
    const before = x.isNull().count().over(Window.orderBy("x").groupsBetween(-Infinity, -1));
    expect(await valuesOf(frame, before)).toEqual([5, 4, 2, 0, 2, 5, 1]);
    expect(await valuesOf(frame, col("i").sum().over(Window.partitionBy("x")))).toEqual([5, 1, 6, 3, 6, 5, 6]);
    expect(await frame.agg({ n: x.countDistinct(), max: x.max() }).collect()).toEqual([{ n: 4, max: Number.NaN }]);
  });

  test("have only their peers in range", async () => {
    const near = Window.orderBy("x").rangeBetween(-1e308, 1e308);
    expect(await valuesOf(frame, col("i").sum().over(near))).toEqual([5, 1, 6, 3, 6, 5, 6]);
  });

  test("keep their sign when they are passed on", async () => {
    expect(await valuesOf(ofType("double", -0, 0, 1), x.lag().over(Window.orderBy("x")))).toEqual([null, -0, 0]);
    expect((await frame.orderBy("x").toColumns()).x).toEqual([
      null,
      -Infinity,
      -0,
      0,
      Infinity,
      Number.NaN,
      Number.NaN,
    ]);
  });
});
