import { inspect } from "node:util";
import { col, count, DataFrame, desc, fromColumns, fromRows, lit, rank, sum, Window, when } from "mullion";
import { afterEach, describe, expect, it, vi } from "vitest";
import { sales, w } from "./fixtures.js";

afterEach(() => vi.restoreAllMocks());

const amounts = async (frame) => (await frame.toColumns()).sales;

describe("verbs", () => {
  it("select all columns with a star, unless one has that name", () => {
    expect(sales.select(lit(1).alias("one"), "*").columns).toEqual(["one", "store", "day", "sales", "tip"]);
    expect(fromRows([{ "*": 1, b: 2 }]).select("*").columns).toEqual(["*"]);
  });

  it("take a list of names as one array", () => {
    expect(sales.select(["sales", "tip"]).drop(["tip"]).columns).toEqual(["sales"]);
  });

  it("filter, qualify, sort, limit, unite and drop duplicates", async () => {
    expect(await amounts(sales.where("tip is null").filter(col("sales").gt(5)))).toEqual([30]);
    expect(await amounts(sales.qualify("rank() over (partition by store order by sales desc) = 1"))).toEqual([
      30, 30, 8,
    ]);
    expect(await amounts(sales.orderBy(desc("store"), "sales").limit(3))).toEqual([5, 8, 10]);
    expect(await amounts(sales.union(sales).select("sales").distinct())).toEqual([10, 5, 30, 8]);
  });

  it("join on one name or several, as an inner join by default", () => {
    const cities = fromRows([{ store: "B", city: "Oslo" }]);
    expect(
      sales
        .join(cities, { on: "store" })
        .collectSync()
        .map(({ city }) => city),
    ).toEqual(["Oslo", "Oslo"]);
    expect(sales.join(cities, { on: ["store"], how: "anti" }).collectSync()).toHaveLength(3);
  });

  it("aggregate, count and map groups", () => {
    const groups = sales.groupBy("store");
    expect(groups.agg({ mean: sum("sales").div(count()) }).collectSync()[1]).toEqual({ store: "B", mean: 6.5 });
    expect(groups.count().collectSync()).toEqual([
      { store: "A", count: 3 },
      { store: "B", count: 2 },
    ]);
    const lasts = groups.apply((rows) => rows.slice(-1), { schema: { sales: "int" } });
    expect(lasts.collectSync()).toEqual([{ sales: 30 }, { sales: 8 }]);
  });

  it("pipe further arguments", async () => {
    expect(await amounts(sales.pipe((frame, n) => frame.limit(n), 1))).toEqual([10]);
  });

  it("keep a column named __proto__", async () => {
    const frame = sales
      .limit(1)
      .withColumns({ ["__proto__"]: col("sales") })
      .select("__proto__");
    expect(Object.entries(frame.schema)).toEqual([["__proto__", "int"]]);
    expect(Object.entries((await frame.collect())[0])).toEqual([["__proto__", 10]]);
  });
});

describe("running", () => {
  const many = fromColumns({ x: Int32Array.from({ length: 70_000 }, (_, index) => index) });

  it("gives the same rows in every way", async () => {
    const streamed = [];
    for await (const { x } of many.rows()) streamed.push(x);
    expect(streamed.join()).toBe((await many.toColumns()).x.join());
    expect(await many.count()).toBe(70_000);
    expect(await sales.collect()).toEqual(sales.collectSync());
  });

  it("stops rows() at the next row after an abort", async () => {
    const controller = new AbortController();
    const rows = many.rows({ signal: controller.signal });
    await rows.next();
    controller.abort();
    await expect(rows.next()).rejects.toMatchObject({ code: "ABORTED" });
  });

  it("computes a cached frame once, and nothing before it is asked to", async () => {
    const compute = vi.fn((values) => values.length);
    const frame = sales.agg({ n: col("sales").apply(compute, "int") });
    inspect(frame);
    frame.explain();
    expect(compute).not.toHaveBeenCalled();
    const cached = await frame.cache();
    expect([cached.collectSync(), await cached.collect()]).toEqual([[{ n: 5 }], [{ n: 5 }]]);
    expect(compute).toHaveBeenCalledOnce();
    expect(cached).toBeInstanceOf(DataFrame);
  });

  it("passes options on to the explainers and to toSql()", async () => {
    const frame = sales.withColumns({ a: rank().over(w), b: sum("sales").over(w) });
    expect(frame.explain({ format: "json", optimize: false }).sorts).toBe(2);
    expect((await frame.explainAnalyze({ format: "json", threads: 1 })).sorts).toBe(1);
    expect(frame.toSql({ dialect: "duckdb", table: "shop" })).toContain("shop");
  });
});

describe("printing", () => {
  it("gives a schema to paste", () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    fromRows([{ a: 1, "b c": null, ["__proto__"]: [1.5] }]).printSchema();
    expect(log.mock.calls).toEqual([['{\n  a: "int",\n  "b c": "string?",\n  ["__proto__"]: "double[]",\n}']]);
  });

  it.each([
    [sales, "DataFrame { store: string, day: date, sales: int, tip: double? }"],
    [sales.select("store").groupBy("store"), 'DataFrame { store: string }.groupBy("store")'],
    [Window, "Window.partitionBy()"],
    [col("x").descNullsFirst(), 'col("x").descNullsFirst()'],
    [when(col("x").gt(1), "a").otherwise(null).alias("y"), 'when(col("x").gt(1), "a").otherwise(null).alias("y")'],
    [
      sum("x").filter(col("f")).over(w).cast("int"),
      'col("x").sum().filter(col("f")).over(Window.partitionBy("store").orderBy("day")).cast("int")',
    ],
    [
      Window.orderBy(desc("t"))
        .rangeBetween({ days: -1 }, Window.unboundedFollowing, { timeZone: "Asia/Tokyo" })
        .exclude("ties")
        .minPeriods(2),
      'Window.orderBy(col("t").desc()).rangeBetween({ days: -1 }, Window.unboundedFollowing, { timeZone: "Asia/Tokyo" }).exclude("ties").minPeriods(2)',
    ],
  ])("logs value %# as its code", (value, text) => {
    expect([inspect(value), `${value}`]).toEqual([text, text]);
  });

  it("cuts short an expression that is very deep or doubles at each step", () => {
    let [deep, doubled] = [col("x"), col("x")];
    for (let step = 0; step < 20_000; step++) [deep, doubled] = [deep.abs(), doubled.add(doubled)];
    for (const value of [deep, doubled]) expect(inspect(value).length).toBeLessThan(5000);
  });
});
