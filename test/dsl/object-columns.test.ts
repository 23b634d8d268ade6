import { coalesce, col, count, expr, fromColumns, fromRows, getField, lit, rank, readCsv, Window, when } from "mullion";
import { duckdbEngine } from "mullion/duckdb";
import { describe, expect, it } from "vitest";
import { refusalOf, valuesOf, writtenBy } from "./fixtures.js";

const ada = { name: "Ada", age: 36, home: { city: "London" }, born: "1815-12-10" };
const bob = { name: "Bob", age: 7.5, nick: "B", home: { city: "Oslo" }, born: "2017-01-02" };
const people = fromRows([
  { id: 2, user: null },
  { id: 1, user: ada },
  { id: 3, user: bob },
]);
const user = col("user");
const w = Window.orderBy("id");
const of = (...values) => fromColumns({ x: values });
/** Names stand for the very objects, so a copy does not pass. */
const whose = (values) => values.map((value) => (value === ada ? "a" : value === bob ? "b" : (value ?? "-"))).join("");

describe("an object column", () => {
  it.each([
    ["nested objects", [{ a: 1 }, null], 'row 0 (from 0) of "x" is a nested object'],
    ["arrays of objects", [[], [{ a: 1 }]], 'row 1 (from 0) of "x" is an array that holds'],
    ["arrays of arrays", [[[1]]], "is an array that holds"],
    ["arrays with nulls", [[1], [1, null]], "is an array that holds"],
    ["buffers", [Buffer.from("a")], "is a buffer"],
    ["instances", [new Set([1])], "is an instance of Set"],
    ["functions", [Math.max], "is a function"],
    ["mixed kinds", [1, null, "n/a", 2n, false], 'row 2 (from 0) of "x" is "n/a", but earlier rows are int'],
  ])("carries %s, and says why it cannot sum them", async (_, values, reason) => {
    const df = of(...values);
    expect(df.schema.x).toMatch(/^object\??$/);
    const carried = valuesOf(col("x"), fromRows(df.collectSync(), { schema: df.schema }));
    expect(carried.map((value, row) => value === values[row])).toEqual(values.map(() => true));
    expect(await refusalOf(() => of(...values).agg({ s: col("x").sum() }))).toContain(reason);
  });

  it.each([
    [user.lag().over(w), "a--"],
    [user.lag(1, { ignoreNulls: true }).over(w), "a-a"],
    [user.lead(2, { default: user }).over(w), "-bb"],
    [user.lead(1, "?").over(w), "b-?"],
    [user.first().over(w), "aaa"],
    [user.last().over(w), "-ab"],
    [user.nthValue(2, { ignoreNulls: true }).over(w), "--b"],
    [user.minBy("id").over(), "aaa"],
    [user.maxBy(col("id").mod(3)).over(), "---"],
    [user.fillForward().over(w), "aab"],
    [user.fillBackward().over(w), "bab"],
    [when(col("id").gt(2), user), "--b"],
    [when(user.isNull(), 0).otherwise(user), "0ab"],
    [coalesce(user, user.lead().over(w)), "bab"],
    [count("user").over(), "222"],
  ])("is picked by %s", (expression, expected) => {
    for (const optimize of [true, false]) {
      const rows = people.withColumn("y", expression).collectSync({ optimize });
      expect(whose(rows.map(({ y }) => y))).toBe(expected);
    }
  });

  it("goes along through the verbs", async () => {
    const usersOf = (df) => whose(df.collectSync().map((row) => row.user));
    const ids = fromColumns({ id: [3, 9] });
    expect(usersOf(ids.join(people, { on: "id", how: "left" }))).toBe("b-");
    expect(usersOf(people.union(ids.withColumn("user", lit("?"))))).toBe("-ab??");
    expect(usersOf(await people.orderBy(col("id").desc()).qualify(rank().over(w).ne(2)).cache())).toBe("ba");
    expect(usersOf(people.groupBy(col("id").mod(2).alias("odd")).agg({ user: user.last() }))).toBe("-b");
    expect(usersOf(people.groupBy("id").apply((rows) => rows, { schema: { user: "object?" } }))).toBe("-ab");
    expect(Object.isFrozen(ada)).toBe(false);
  });

  it("goes along on several threads", async () => {
    const items = Array.from({ length: 200_000 }, (_, id) => ({ id }));
    const df = fromColumns({ id: items.map(({ id }) => -id), item: items });
    const { next } = await df.withColumn("next", col("item").lag().over(w)).toColumns({ threads: 2 });
    expect(next.every((item, row) => item === (items[row + 1] ?? null))).toBe(true);
  });

  it.each([
    () => people.orderBy("user"),
    () => people.groupBy("user"),
    () => people.distinct(),
    () => people.join(people.select("user"), { on: "user" }),
    ...[
      rank().over(Window.orderBy("user")),
      count().over(Window.partitionBy(user.alias("u"))),
      user.eq(user),
      user.isIn(1),
      user.cast("string"),
      user.concat("!"),
      user.upper(),
      when(user, 1),
      user.diff().over(w),
      user.max().over(),
      user.mode().over(),
      user.countDistinct().over(),
      user.collectList().over(),
      col("id").maxBy("user").over(),
      user.lag().over(w).add(1),
    ].map((expression) => () => people.withColumn("y", expression)),
  ])("refuses use %#", async (action) => {
    expect(await refusalOf(action)).toMatch(/^TYPE_MISMATCH: .* is an object because row 1 \(from 0\) of "user"/);
  });

  it("is no type to cast to, or to read from a file", async () => {
    expect(await refusalOf(() => col("id").cast("object"))).toContain("INVALID_SCHEMA");
    expect(await refusalOf(() => readCsv(new Blob(["a\n1"]), { types: { a: "object" } }))).toContain("INVALID_SCHEMA");
  });
});

describe("getField", () => {
  it("gives a column of the type that the values have", () => {
    const df = people.select(
      ...["name", "age", "nick", "home"].map((name) => user.getField(name)),
      getField("user", "born", "date?"),
      user.getField("home").getField("city"),
      expr("getField(user, 'age') * 2").alias("twice"),
    );
    expect(Object.values(df.schema).join()).toBe("string?,double?,string?,object?,date?,string?,double?");
    expect(df.collectSync()[1]).toEqual({ ...ada, nick: null, born: new Date(ada.born), city: "London", twice: 72 });
    expect(of(ada).select(getField("x", "age")).schema).toEqual({ age: "int" });
  });

  it("sees the objects of both frames after a union, and of both branches", () => {
    expect(valuesOf(getField("x", "age"), of(ada).union(of(bob)).union(of(7)))).toEqual([36, 7.5, null]);
    const either = coalesce(col("a"), col("b")).getField("nick");
    expect(valuesOf(either, fromColumns({ a: [ada, null], b: [null, bob] }))).toEqual([null, "B"]);
  });

  it("reads getters, maps, and each element of an array", () => {
    const holders = of(new URL("https://example.com/a"), new Map([["pathname", "b"]]), {});
    expect(valuesOf(getField("x", "pathname"), holders)).toEqual(["/a", "b", null]);
    expect(valuesOf(getField("x", "name"), of([ada, bob], [], null))).toEqual([["Ada", "Bob"], [], null]);
    expect(valuesOf(getField("x", "constructor"), of({}, { constructor: 1 }))).toEqual([null, 1]);
  });

  it("works where the rows happen to hold no object", () => {
    expect(valuesOf(getField("x", "home").getField("city").upper(), of(null))).toEqual([null]);
    expect(valuesOf(getField("x", "name"), of([], []))).toEqual([[], []]);
    expect(valuesOf(getField("x", "age", "int").add(1), of(null))).toEqual([null]);
    expect(valuesOf(getField("x", "nick", "string?"), of(ada))).toEqual([null]);
  });

  it("explains what it cannot read", async () => {
    const refusal = (expression, df = people) => refusalOf(() => valuesOf(expression, df));
    expect(await refusal(user.getField("nmae"))).toContain('Did you mean "name"?');
    expect(await refusal(col("user.name"))).toContain('col("user").getField("name")');
    expect(await refusal(getField("id", "a"))).toContain("needs a column of objects, but got id (int)");
    expect(await refusal(user.getField(col("id")))).toContain("as a plain string");
    expect(await refusal(user.getField("nick", "string"), people.where(user.isNotNull()).drop("id"))).toContain(
      "Add ?",
    );
    expect(await refusal(user.getField("name", "int?"))).toContain('found "Ada", which is not a valid int?');
    const failing = {
      get a() {
        throw new Error("not loaded");
      },
    };
    expect(await refusal(getField("x", "a"), of(failing))).toBe(
      'USER_FUNCTION_FAILED: The getter "a" threw: not loaded',
    );
    expect(await refusal(getField("x", "a"), of({ a: 2n ** 64n }))).toContain("A bigint has 64 bits");
    const mapped = people.groupBy("id").apply((rows) => rows, { schema: { user: "object?" } });
    expect(await refusal(user.getField("name"), mapped)).toContain("Give the field's type");
  });

  it("refuses a field that changed its type after the query was built", async () => {
    const item = { n: 1 };
    const query = of(item).select(getField("x", "n"));
    item.n = "one";
    expect(await refusalOf(() => query.collect())).toContain("must not change after the query is built");
  });
});

describe("objects that leave", () => {
  const odd = of(
    {
      n: 2n ** 64n,
      at: new Date(0),
      s: new Set([Number.NaN]),
      m: new Map([
        [1, undefined],
        [2, Uint8Array.of(1)],
      ]),
    },
    "a",
    null,
  );
  const json = '{"n":18446744073709551616,"at":"1970-01-01T00:00:00.000Z","s":["NaN"],"m":{"2":[1]}}';

  it("are written and shown as JSON", async () => {
    expect(await writtenBy((to) => odd.writeJson(to))).toBe(`{"x":${json}}\n{"x":"a"}\n{"x":null}\n`);
    const copy = await readCsv(new Blob([await writtenBy((to) => people.writeCsv(to))]));
    expect(valuesOf(user, copy).map((text) => JSON.parse(text))).toEqual([null, ada, bob]);
    expect(await odd.showString({ truncate: false })).toContain(`|${json}|`);
  });

  it("are refused by a writer if they hold themselves", async () => {
    const loop = {};
    loop.self = [loop];
    expect(await refusalOf(() => writtenBy((to) => of(loop).writeJson(to)))).toContain(
      'column "x" cannot be written as JSON: it holds itself',
    );
    expect(await of(loop).showString()).toContain("<it holds itself>");
  });

  it("are refused by other formats and engines, only if they are needed", async () => {
    const engine = await duckdbEngine();
    try {
      const ranked = people.withColumn("r", rank().over(w));
      const actions = [
        (df) => df.toArrow(),
        (df) => writtenBy((to) => df.writeParquet(to)),
        (df) => df.toSql({ dialect: "spark", table: "t" }),
        (df) => df.collect({ engine }),
        (df) => df.union(df).collect({ engine, optimize: false }),
      ];
      for (const action of actions) {
        expect(await refusalOf(() => action(ranked))).toMatch(/^UNSUPPORTED: .*"user", which is an object because/);
        expect(await refusalOf(() => action(ranked.drop("user")))).toBe("no refusal");
      }
      expect(
        await fromRows([])
          .agg({ n: user.getField("a").count() })
          .collect({ engine }),
      ).toEqual([{ n: 0 }]);
    } finally {
      await engine.close();
    }
  });
});
