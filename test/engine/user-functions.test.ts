import { col, defineAggregate, Window } from "mullion";
import { describe, expect, test } from "vitest";
import { dates, failure, inOrder, ofType, table, valuesOf, x } from "./examples.js";

const joining = {
  name: "joined",
  init: () => "",
  step: (text, value) => text + value,
  finish: (text) => text,
  returns: "string",
};
const merge = (left, right) => left + right;
const letters = table({ x: [..."abcd"] });

describe("defineAggregate", () => {
  test.each([[{}], [{ merge }]])("sees each frame in order, with %o", async (extra) => {
    const joined = defineAggregate({ ...joining, ...extra })(x);
    expect(await valuesOf(letters, joined.over(inOrder.rowsBetween(-2, -1)))).toEqual(["", "a", "ab", "bc"]);
    expect(await valuesOf(letters, joined.over(inOrder.rowsBetween(0, Infinity)))).toEqual(["abcd", "bcd", "cd", "d"]);
    expect(await valuesOf(letters, joined.over(inOrder.rowsBetween(-1, 1).exclude("currentRow")))).toEqual([
      "b",
      "ac",
      "bd",
      "c",
    ]);
    expect(await letters.agg({ joined }).collect()).toEqual([{ joined: "abcd" }]);
  });

  test("may have a merge that returns its second state, or changes its first", async () => {
    const add = (state, other) => (state && other ? Object.assign(state, { n: state.n + other.n }) : (state ?? other));
    const step = (state, n) => add(state, { n });
    const total = defineAggregate({
      name: "total",
      init: () => null,
      step,
      merge: add,
      finish: (state) => state.n,
      returns: "int",
    })(x);
    const frame = table({ x: [1, 1, 1, 1, 1, 1, 1, 1], k: [1, 2, 3, 5, 6, 7, 8, 9] });
    expect(await valuesOf(frame, total.over(Window.exclude("currentRow")))).toEqual([7, 7, 7, 7, 7, 7, 7, 7]);
    expect(await valuesOf(frame, total.over(Window.orderBy("k").rangeBetween(-2, 2)))).toEqual([
      3, 3, 4, 4, 4, 5, 4, 3,
    ]);
    // Four times a day around a month's end, where a frame of one month has edges that move back.
    const times = Array.from({ length: 200 }, (_, row) => new Date(Date.UTC(2023, 1, 15, 6 * row)));
    const series = table({ x: times.map(() => 1), k: times });
    const pastMonth = Window.orderBy("k").rangeBetween({ months: -1 }, 0);
    expect(await valuesOf(series, total.over(pastMonth))).toEqual(await valuesOf(series, x.count().over(pastMonth)));
  });

  test("with merge makes a few calls a row, however wide the frame", async () => {
    let calls = 0;
    const add = (a, b) => {
      calls++;
      return a + b;
    };
    const total = defineAggregate({
      name: "total",
      init: () => 0,
      step: add,
      merge: add,
      finish: (n) => n,
      returns: "int",
    });
    const frame = table({ x: Array(2000).fill(1) }).withColumn("y", total(x).over(inOrder.rowsBetween(-499, 0)));
    expect((await frame.toColumns()).y.at(-1)).toBe(500);
    expect(calls).toBeLessThan(8 * 2000);
  });

  test.each(["init", "step", "merge", "finish"])("reports an error in %s with its name and cause", async (part) => {
    const cause = new RangeError("no good");
    const fail = () => {
      throw cause;
    };
    const broken = defineAggregate({ ...joining, merge, [part]: fail })(x).over(inOrder.rowsBetween(-20, 0));
    const result = valuesOf(table({ x: Array(100).fill("a") }), broken);
    await expect(result).rejects.toMatchObject({ ...failure("USER_FUNCTION_FAILED", /joined.*no good/s), cause });
  });
});

describe("apply", () => {
  test("sees row values, and nulls unless it ignores them", async () => {
    const frame = ofType("date?", ...dates("2024-01-01", null));
    const spell = (values) => JSON.stringify(values);
    expect((await valuesOf(frame, x.apply(spell, "string").over()))[0]).toBe('["2024-01-01T00:00:00.000Z",null]');
    expect((await valuesOf(frame, x.apply(spell, "string", { ignoreNulls: true }).over()))[0]).toBe(
      '["2024-01-01T00:00:00.000Z"]',
    );
  });

  test("may change the values that it gets", async () => {
    const advance = ([first]) => new Date(first.setUTCDate(first.getUTCDate() + 1));
    const frame = ofType("date", ...dates("2024-01-01", "2024-01-05"));
    expect(await valuesOf(frame, x.apply(advance, "date").over(inOrder))).toEqual(dates("2024-01-02", "2024-01-02"));
  });

  test.each([[1.5], ["1"], [null], [undefined], [Promise.resolve(1)]])(
    "is refused %o as an int, by name",
    async (value) => {
      const wrong = () => value;
      await expect(valuesOf(letters, x.apply(wrong, "int").over(inOrder))).rejects.toMatchObject({
        name: "MullionError",
        message: expect.stringMatching(/wrong.*int/s),
      });
    },
  );
});

describe("groupBy().apply", () => {
  const groups = table({ g: ["b", null, "b"], x: [1, 2, 3] }).groupBy(col("g"));

  test("gets each group's rows, in order of first appearance", async () => {
    const reversed = groups.apply((rows) => rows.reverse(), { schema: { g: "string?", x: "int" } });
    expect(await reversed.toColumns()).toEqual({ g: ["b", "b", null], x: [3, 1, 2] });
  });

  test("reports an error with its cause", async () => {
    const result = groups.apply(() => JSON.parse("{"), { schema: { x: "int" } }).collect();
    await expect(result).rejects.toMatchObject({ ...failure("USER_FUNCTION_FAILED"), cause: expect.any(SyntaxError) });
  });

  test("is refused rows that break its schema", async () => {
    const result = groups.apply((rows) => rows, { schema: { g: "string" } }).collect();
    await expect(result).rejects.toMatchObject({ name: "MullionError", message: expect.stringMatching(/"g".*null/s) });
  });
});

test("a function sees only real frames, also where a huge partition is taken in parts", async () => {
  const starts = [];
  const size = x.apply((values) => {
    if (values.length < 3) starts.push(values[0]);
    return values.length;
  }, "int");
  await valuesOf(table({ x: Array.from({ length: 40_000 }, (_, row) => row) }), size.over(inOrder.rowsBetween(-2, 0)));
  expect(new Set(starts)).toEqual(new Set([0]));
});
