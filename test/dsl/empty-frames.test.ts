import { coalesce, col, count, desc, fromColumns, fromRows, rank, readJson, sum, Window, when } from "mullion";
import { describe, expect, it } from "vitest";
import { refusalOf, sales, w, writtenBy } from "./fixtures.js";

const none = fromRows([]);
const x = col("sales");
const cities = fromRows([{ store: "A", city: "Oslo" }]);

const QUERIES = {
  windows: (df) =>
    df.withColumns({
      running: x.sum().over(w),
      week: x.avg().over(w.rangeBetween({ days: -6 }, 0)),
      near: count().over(Window.orderBy("sales").rangeBetween(-5, 5)),
      filled: col("tip").fillForward().over(w),
      step: col("day").diff().over(w),
      session: col("day").sessionId({ days: 2 }).over(w),
      seen: col("store").collectSet().over(w),
      best: col("day").maxBy("sales").over(w),
    }),
  scalars: (df) =>
    df.withColumns({
      year: col("day").dateAdd(1).year(),
      text: col("store").lower().concat("!"),
      size: when(x.gt(9), "large").otherwise(col("store")),
      tip: coalesce(col("tip"), 0).div(x).round(2),
    }),
  filters: (df) => df.where("store in ('A', 'B')").where(col("day").ge("2024-01-02")).qualify(rank().over(w).le(3)),
  names: (df) => df.withColumnRenamed("sales", "amount").drop("tip").orderBy(desc("amount")).select("store", "day"),
  star: (df) => df.select("*", x.neg().alias("loss")).distinct().limit(3).where(col("tip").isNull()),
  groups: (df) =>
    df
      .groupBy("store", col("day").year().alias("year"))
      .agg({ total: sum("sales") })
      .orderBy("total"),
  apply: (df) => df.groupBy("store").apply((rows) => rows, { schema: { sales: "int" } }),
  joins: (df) => cities.join(df.join(cities.select("store"), { on: "store" }), { on: "store" }).orderBy("day"),
  unions: (df) => df.union(df.where(x.gt(1))).orderBy("tip"),
};

describe("a frame with no rows and no schema", () => {
  it.each(Object.entries(QUERIES))("gives an empty result for %s", async (_, query) => {
    expect(await query(sales).count()).toBeGreaterThan(0);
    const sources = [none, fromColumns({}), fromRows([], { types: { day: "date" } }), await none.cache()];
    for (const source of [...sources, await readJson(new Blob(["[]"]))])
      for (const optimize of [true, false]) expect(await query(source).collect({ optimize })).toEqual([]);
  });

  it("aggregates to one row", () => {
    expect(none.agg({ n: count(), s: x.sum(), l: x.collectList() }).collectSync()).toEqual([{ n: 0, s: null, l: [] }]);
  });

  it("is null beside the rows of another frame", () => {
    const joined = cities.join(none, { on: "store", how: "left" });
    expect(joined.select("city", "sales").collectSync()).toEqual([{ city: "Oslo", sales: null }]);
    expect(none.join(cities, { on: "store", how: "full" }).where(x.isNull()).select("store").collectSync()).toEqual([
      { store: "A" },
    ]);
    const united = none.where(col("tip").gt(1)).union(sales);
    expect([united.columns, united.collectSync()]).toEqual([sales.columns, sales.collectSync()]);
  });

  it("has an array for any column", async () => {
    const { day } = await none.toColumns();
    const { sales: amounts } = await none.toColumns({ typed: true });
    expect([day, amounts]).toEqual([[], new Float64Array(0)]);
    expect(JSON.stringify(await none.toColumns())).toBe("{}");
  });

  it("can be written", async () => {
    expect(await writtenBy((to) => none.writeCsv(to))).toBe("");
    expect(await writtenBy((to) => none.select("a", "b").writeCsv(to))).toBe("a,b\n");
    expect(await writtenBy((to) => none.writeJson(to, { format: "array" }))).toBe("[]\n");
    expect((await writtenBy((to) => none.writeParquet(to))).slice(0, 4)).toBe("PAR1");
    expect((await none.toArrow()).length).toBeGreaterThan(0);
  });

  it.each([
    ["a schema", () => fromRows([], { schema: { a: "int" } })],
    ["select", () => none.select("a")],
    ["agg", () => none.groupBy("a").count()],
    ["a semi join", () => cities.join(none, { on: "store", how: "semi" })],
    ["a union with rows", () => none.union(cities)],
  ])("knows its columns after %s", async (_, frame) => {
    expect(await refusalOf(() => frame().where(x.gt(1)))).toContain('Unknown column "sales"');
  });

  it("writes no SQL for a column that it only assumes", async () => {
    const toSql = (df) => df.where(x.gt(1)).toSql({ dialect: "postgres", table: "t" });
    expect(await refusalOf(() => toSql(none))).toContain('cannot know the type of column "sales"');
    expect(toSql(fromRows([], { types: { sales: "int" } }))).toMatch(/sales"? > 1/);
  });
});
