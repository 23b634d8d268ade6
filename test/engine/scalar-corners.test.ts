import { col, concatWs, expr, fromColumns, greatest, lit, timestampAdd, timestampDiff, udf, when, year } from "mullion";
import { describe, expect, test } from "vitest";
import { testScalarCases } from "../sql/scalar-cases.js";

const valuesOf = (frame, expression) =>
  frame
    .withColumn("y", expression)
    .collectSync()
    .map(({ y }) => y);
const [s, t] = [col("s"), col("t")];
const one = fromColumns({ s: ["a-b"], n: [2], t: [new Date("2024-03-10T04:00Z")], u: [new Date("2024-03-11")] });

describe("corners", () => testScalarCases());

test.each([
  ["America/New_York", "2023-10-01"],
  ["America/Sao_Paulo", "2018-01-01"],
  ["America/Havana", "2024-01-01"],
  ["America/Boa_Vista", "2000-01-01"],
  ["Australia/Lord_Howe", "2024-01-01"],
  ["Pacific/Apia", "2011-06-01"],
])("whole blocks agree with Intl through a year in %s", (timeZone, start) => {
  const times = Array.from(
    { length: 4400 },
    (_, i) => new Date(Date.parse(start) + i * 7_200_000 + (i % 4) * 1_800_000),
  );
  const clock = new Intl.DateTimeFormat("sv", { timeZone, dateStyle: "short", timeStyle: "medium" });
  const frame = fromColumns({ t: times });
  const shown = times.map((time) => clock.format(time));
  expect(valuesOf(frame, t.fromUtcTimestamp(timeZone).cast("string"))).toEqual(shown);
  const starts = valuesOf(frame, t.dateTrunc("day", { timeZone }));
  const dayAt = (time) => clock.format(time).slice(0, 10);
  expect(
    starts.filter((first, i) => dayAt(first) !== shown[i].slice(0, 10) || dayAt(first - 1) === dayAt(first)),
  ).toEqual([]);
});

test.each([
  [() => t.hour({ timeZone: "Mars/Olympus" }), 'Unknown time zone "Mars/Olympus"'],
  [() => t.hour({ timezone: "UTC" }), 'Did you mean "timeZone"'],
  [() => t.hour("UTC"), "its options as an object"],
  [() => t.fromUtcTimestamp("Paris"), "Unknown time zone"],
  [() => t.dateFormat("yyyy-ww"), 'unknown "ww"'],
  [() => t.toDate("Europe/Paris"), "The date pattern"],
  [() => s.toDate("yyyy-MM-DD"), "the day of the year"],
  [() => t.timestampAdd({ day: 1 }), 'Did you mean "days"'],
  [() => t.timestampAdd(1), "an interval such as"],
  [() => t.timestampDiff(t, "fortnight"), "needs one of year"],
  [() => s.rlike("(a"), "not a JavaScript regular expression"],
  [() => s.like("a\\b"), "has a backslash"],
  [() => s.regexpExtract("a"), "no group 1"],
  [() => s.regexpReplace("(a)", "$2"), "no group 2"],
  [() => s.splitPart("-", 0), "no place 0"],
  [() => s.size(), "needs a list"],
  [() => lit(1.5).intDiv(2), "takes no double"],
])("mistake %# is refused when the query is built", (build, message) => {
  expect(() => one.withColumn("y", build())).toThrow(message);
});

test("free functions take PySpark's arguments", () => {
  expect(valuesOf(one, concatWs("/", "s", "n"))).toEqual(["a-b/2"]);
  expect(valuesOf(one, greatest("t", "u"))).toEqual([new Date("2024-03-11")]);
  expect([timestampDiff("hour", "t", "u"), timestampDiff("u", "t", "hour")].flatMap((e) => valuesOf(one, e))).toEqual([
    20, 20,
  ]);
  expect(valuesOf(one, timestampAdd("hour", "n", "t"))).toEqual([new Date("2024-03-10T06:00Z")]);
  expect(["t", "u"].map(year).flatMap((e) => valuesOf(one, e))).toEqual([2024, 2024]);
});

test("an interval and a zone print as they were written", () => {
  expect(String(t.timestampAdd({ days: 1 }, { timeZone: "Asia/Tokyo" }))).toBe(
    'col("t").timestampAdd({ days: 1 }, { timeZone: "Asia/Tokyo" })',
  );
});

test("Java's harmless spellings work in a regular expression", () => {
  expect(valuesOf(one, s.rlike("^a\\-[\\w-.]}?$"))).toEqual([true]);
});

test("a pattern full of wildcards does not backtrack", () => {
  const frame = fromColumns({ s: ["a".repeat(5000)], p: [`${"%a".repeat(60)}b`] });
  expect([col("p"), `${"%a".repeat(60)}b`].flatMap((pattern) => valuesOf(frame, s.like(pattern)))).toEqual([
    false,
    false,
  ]);
});

describe("udf", () => {
  const many = fromColumns({ s: Array.from({ length: 200 }, (_, i) => (i % 2 ? "a" : "b")) });

  test.each([
    ["on few distinct strings", (f) => f(s), 200],
    ["on a constant", (f) => f(lit("a")), 200],
    ["twice", (f) => f(s).concat(f(s)), 400],
    ["before between", (f) => f(s).between("a", "z"), 200],
    ["behind a guard", (f) => when(s.eq("a"), f(s).isIn([..."abcdefghijklmnopqrstuvwxyz0123456789"])), 100],
  ])("is called once for each row that needs it, %s", (_, use, want) => {
    let calls = 0;
    valuesOf(many, use(udf((text) => text.repeat(++calls), "string")));
    expect(calls).toBe(want);
  });

  test("may give a bigint, a list or null, and take no argument", () => {
    expect(valuesOf(one, udf(() => 2n ** 62n, "bigint")())).toEqual([2n ** 62n]);
    expect(valuesOf(one, udf((text) => text.split("-"), "string[]")("s").elementAt(2))).toEqual(["b"]);
    expect(valuesOf(one, udf((value) => value, "int?")(expr("nullif(n, 2)")))).toEqual([null]);
  });

  test("is named in its errors, and refused in SQL", () => {
    const parse = (text) => JSON.parse(text);
    expect(() => valuesOf(one, udf(parse, "int")("s"))).toThrow('The function "parse" threw');
    expect(() => valuesOf(one, udf(parse, "string")("n"))).toThrow("returned 2, which is not a valid string");
    expect(() => one.withColumn("y", udf(parse, "int")("s")).toSql({ dialect: "duckdb", table: "t" })).toThrow(
      "parse() cannot run on DuckDB",
    );
  });
});
