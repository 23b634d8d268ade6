import { col, count, fromColumns, fromRows, lit, rank, rowNumber, udf, Window } from "mullion";
import { describe, expect, test } from "vitest";

const [id, x] = [col("id"), col("x")];
const w = Window.partitionBy("g").orderBy("t");
const rows = [
  { id: 0, g: "a", t: 1, x: 5 },
  { id: 1, g: "a", t: 2, x: 7 },
  { id: 2, g: "a", t: 2, x: null },
  { id: 3, g: "b", t: 1, x: 0 },
  { id: 4, g: "a", t: 3, x: 1 },
];
const df = fromRows(rows);
const json = (frame, row, options) => frame.explainRow(id.eq(row), "y", { format: "json", ...options });
const text = (frame, row, name = "y") => frame.explainRow(id.eq(row), name);
const idsOf = (step) => step.rows.map((row) => row.id);

describe("steps", () => {
  test("show the query as written, with the names that it had there", async () => {
    const query = df
      .withColumnRenamed("x", "sold")
      .drop("t")
      .withColumn("y", col("sold").tryDiv(col("sold").sum().over(Window.partitionBy("g"))));
    const step = await json(query, 1);
    expect(step).toMatchObject({ kind: "compute", expression: "tryDiv(sold, sum(sold))", value: 7 / 13 });
    expect(step.inputs).toMatchObject([
      { kind: "source", expression: "x", value: 7 },
      { kind: "window", expression: "sum(sold) over (partition by g)", value: 13, size: 4 },
    ]);
    expect(step.inputs[1].rows[0]).toEqual({ id: 0, g: "a", sold: 5 });
    expect((await json(df.withColumn("y", x.cast("double").add(id)), 1)).expression).toBe("cast(x as double) + id");
  });

  test("have the rows of a frame from both ends", async () => {
    const step = await json(df.withColumn("y", x.sum().over(w)), 4, { rows: 3 });
    expect([idsOf(step), step.size]).toEqual([[0, 1, 4], 4]);
  });

  test("follow the row that lag picked", async () => {
    const step = await json(
      df.withColumn("s", x.mul(2)).withColumn("y", col("s").lag(1, { ignoreNulls: true }).over(w)),
      4,
    );
    expect([idsOf(step), step.inputs[0].value, step.picked.inputs[0].value]).toEqual([[1], 2, 7]);
  });

  test("go from a ranking through a group to a source row", async () => {
    const ranked = df
      .groupBy("g")
      .agg({ most: x.max() })
      .withColumn("y", rank().over(Window.orderBy("most")));
    const step = await ranked.explainRow("g = 'a'", "y", { format: "json" });
    expect(step.inputs).toMatchObject([
      { kind: "aggregate", expression: "max(x)", size: 4, inputs: [{ kind: "source", value: 7 }] },
    ]);
  });

  test.each(["full", "right"])("follow a key that a %s join widened, from either frame", async (how) => {
    const joined = fromColumns({ y: [1, 2] }).join(fromColumns({ y: [2, 2.5] }), { on: "y", how });
    const sourcesOf = (step) => (step.kind === "source" ? [step.value] : step.inputs.flatMap(sourcesOf));
    for (const { y } of await joined.collect()) {
      const step = await joined.explainRow(col("y").eq(y), "y", { format: "json" });
      expect([step.value, ...new Set(sourcesOf(step))]).toEqual([y, y]);
    }
  });

  test("go into the second frame of a join, and say when nothing or several match", async () => {
    const prices = fromColumns({ t: [1, 2, 2], price: [10, 20, 21] }).withColumn("y", col("price").add(1));
    const joined = df.join(prices, { on: "t", how: "left" });
    expect(await json(joined, 1)).toMatchObject({
      kind: "join",
      expression: "left join on t",
      notes: [expect.stringContaining("2 matching rows")],
      inputs: [{ expression: "price + 1", value: 21 }],
    });
    expect(await json(joined, 4)).toMatchObject({
      value: null,
      inputs: [],
      details: ["No row of the second frame matches."],
    });
    const ranged = df.join(prices.withColumnRenamed("t", "from"), { where: col("from").lt(col("t")) });
    expect(await json(ranged, 1)).toMatchObject({ expression: "inner join where from < t", value: 11 });
  });

  test("go through a chain of unions", async () => {
    const parts = [0, 1, 2, 3].map((part) =>
      fromColumns({ id: [2 * part, 2 * part + 1] }).withColumn("y", id.mul(part)),
    );
    const all = parts.reduce((united, part) => united.union(part));
    for (const row of [0, 3, 4, 7]) expect((await json(all, row)).expression).toBe(`id * ${row >> 1}`);
  });

  test("go through subtotals, an exploded list and a function of groups", async () => {
    const totals = df.rollup("g").agg({ y: x.sum() });
    expect(idsOf(await totals.explainRow(col("g").isNull(), "y", { format: "json" }))).toEqual([0, 1, 2, 3, 4]);
    expect(idsOf(await totals.explainRow(col("g").eq("b"), "y", { format: "json" }))).toEqual([3]);
    const exploded = fromRows([{ id: 0, y: [3, 4] }]).explode("y");
    expect(await exploded.explainRow("y = 4", "y", { format: "json" })).toMatchObject({
      value: 4,
      inputs: [{ value: [3, 4] }],
    });
    const applied = df
      .groupBy("g")
      .apply((group) => [{ id: group[0].id, y: Object.keys(group[0]).length }], { schema: { id: "int", y: "int" } });
    expect(await json(applied, 3)).toMatchObject({ kind: "aggregate", value: 4, rows: [rows[3]] });
  });

  test("tell a row that fills a gap from one of the input", async () => {
    const filled = fromColumns({ id: [1, 3], y: [10, null] }).fillGaps("id", { every: 1, from: 0, to: 4 });
    expect(await json(filled, 2)).toMatchObject({
      kind: "compute",
      expression: "fillGaps(id)",
      value: null,
      inputs: [],
    });
    expect(await json(filled, 3)).toMatchObject({ kind: "source", expression: "y", value: null });
    expect(await filled.explainRow(id.eq(1), "id", { format: "json" })).toMatchObject({ kind: "source", value: 1 });
  });

  test("show distinct() as written, over any frame and in groups", async () => {
    const sum = col("t").sum().distinct();
    const expression = "sum(distinct t) over (partition by g, order by t)";
    const running = await json(df.withColumn("y", sum.over(w)), 4);
    expect(running).toMatchObject({ expression, value: 6, size: 4, inputs: [{ value: 3 }] });
    expect(running.details).toContain("Not counted: 1 row (repeats a value)");
    const sliding = await json(df.withColumn("y", sum.over(w.rowsBetween(-2, 0))), 4);
    expect([sliding.expression, sliding.value, idsOf(sliding), sliding.keptBy]).toEqual([
      expression,
      5,
      [1, 2, 4],
      undefined,
    ]);
    const total = await df.rollup("g").agg({ y: sum }).explainRow(col("g").isNull(), "y", { format: "json" });
    expect([total.value, total.details[1]]).toEqual([6, "Not counted: 2 rows (repeats a value)"]);
  });

  test.each([-Infinity, -3])("count distinct values for minPeriods, in a frame from %d", async (start) => {
    const t = col("t");
    for (const call of [t.sum(), t.cast("string").listAgg(","), t.covarPop(t.mul(2))]) {
      const notesWith = async (periods) => {
        const query = df.withColumn("y", call.distinct().over(w.rowsBetween(start, 0).minPeriods(periods)));
        return (await json(query, 4)).notes.filter((note) => note.includes("minPeriods"));
      };
      expect(await notesWith(3)).toEqual([]);
      expect(await notesWith(4)).toEqual([
        "The result is null because the frame has 3 distinct values, and minPeriods() asks for 4.",
      ]);
    }
  });

  test("agree with each other where a function gives new values each time", async () => {
    const query = df.withColumn("r", udf(() => Math.random(), "double")(id)).withColumn("y", col("r").max().over(w));
    const step = await json(query, 4);
    expect(step.value).toBe(Math.max(...step.rows.map(({ r }) => r)));
  });

  test("of a long chain that uses each value twice are each told once", async () => {
    let query = df.withColumn("y", x.cast("double"));
    for (let level = 0; level < 40; level++)
      query = query.withColumn("z", col("y").neg()).withColumn("y", col("y").sub(col("z")));
    expect((await text(query, 0)).match(/^\d+\. /gm)).toHaveLength(81);
  });
});

describe("a match", () => {
  const prices = fromColumns({ id: [0, 1, 2, 3, 4, 5], x: [9, 9, 7, 4, 6, 6] }).withColumn("cents", x.mul(100));
  const dips = (options) =>
    prices.matchRecognize(Window.orderBy("id"), {
      pattern: "start down+ up+",
      define: { down: x.lt(x.lag()), up: x.gt(x.lag()) },
      measures: { y: col("cents").add(1).last().of("down"), days: count() },
      ...options,
    });

  test("has its own rows, and leads to the one that a measure read", async () => {
    const step = await dips().explainRow("days = 4", "y", { format: "json" });
    expect(step).toMatchObject({ kind: "match", expression: "last(cents + 1) of down", value: 401, size: 4 });
    expect(step.rows[0]).toEqual({ id: 1, x: 9, cents: 900 });
    expect(step.inputs).toMatchObject([{ expression: "x * 100", value: 400 }]);
    expect(step.listing.lines.map(({ cells }) => cells[0])).toEqual(["start", "down", "down", "up"]);
  });

  test("is told from one that overlaps it", async () => {
    expect(idsOf(await dips({ skip: "toNextRow" }).explainRow("days = 3", "y", { format: "json" }))).toEqual([2, 3, 4]);
  });

  test("marks the rows that a running measure has seen, left-out ones included", async () => {
    const step = await dips({ rows: "all", pattern: "{- start -} down+ up+" }).explainRow(id.eq(2), "days", {
      format: "json",
    });
    expect([step.value, ...step.listing.lines.map(({ role }) => role)]).toEqual([
      2,
      "counted",
      "counted",
      "outside",
      "outside",
    ]);
  });

  test("has no rows for an unmatched row, and lets the input's columns through", async () => {
    const all = dips({ rows: "allWithUnmatched" });
    expect(await text(all, 5)).toContain("This row is in no match.");
    expect(await all.explainRow(id.eq(3), "x", { format: "json" })).toMatchObject({ kind: "source", value: 4 });
  });
});

describe("filteredOut", () => {
  const filtered = df.where(x.gt(1)).orderBy("x").where(id.ne(1));

  test("adds up the filters, for keys that are computed later too", async () => {
    expect((await json(filtered.withColumn("y", count().over(w)), 0)).filteredOut).toBe(3);
    expect(
      (await json(filtered.withColumn("y", count().over(Window.partitionBy(col("t").mod(2)))), 0)).filteredOut,
    ).toBe(2);
    expect((await json(df.withColumn("y", count().over(w)).where(x.gt(1)), 0)).filteredOut).toBe(0);
  });

  test("is absent where the rows were others", async () => {
    const step = await json(filtered.groupBy("id").count().withColumn("y", count().over()), 0);
    expect("filteredOut" in step).toBe(false);
    expect(step.notes[0]).toBe("The filter x > 1 removed rows before the window.");
  });
});

describe("a query that fails as written", () => {
  const divided = df.withColumn("y", col("t").div(x));

  test("is traced where the optimizer spares it", async () => {
    expect((await json(divided.withColumn("n", count().over(w)).where(col("g").eq("a")), 0)).value).toBe(0.2);
    const unused = divided.withColumnRenamed("y", "ratio").withColumn("y", count().over()).select("id", "y");
    expect((await json(unused, 0)).rows.map(({ ratio }) => ratio)).toEqual([0.2, 2 / 7, null, null, 3]);
  });

  test("fails where the query does", async () => {
    await expect(json(divided, 3)).rejects.toMatchObject({ code: "DIVISION_BY_ZERO", column: "y" });
  });
});

describe("the text reveals", () => {
  test("ties under the default frame, and why rows do not count", async () => {
    expect(await text(df.where(x.isNull().or(x.ne(5))).withColumn("y", x.sum().over(w)), 1)).toMatchInlineSnapshot(`
      "Why is y 7 in the row where id = 1?

      1. y = sum(x) over (partition by g, order by t) → 7
         Partition: g = "a", with 3 rows. This is row 1.
         Frame: range from unbounded preceding to current row (default), with 2 rows
         Not counted: 1 row (x is null)
            #  t     x  y  id
            ×  1     5      0  removed by a filter
         →┃ 1  2     7  7   1
          ┆ 2  2  null  7   2  tie, x is null
            3  3     1  8   4
         Note: This row ties with 1 other row on t. The default frame takes tied rows together, so they
           get the same result. To go row by row, use .rowsBetween(Window.unboundedPreceding, 0).
         Note: The filter isNull(x) or (x != 5) removed 1 row of this partition before the window. For the
           window to see such rows, filter after it.
         From x → 7. Source: rows, row 1 (from 0)"
    `);
  });

  test("a value that a filter reads too is shown once", async () => {
    const text = await df.withColumn("n", rowNumber().over(w)).where(col("n").eq(1)).explainRow(id.ge(0), "n");
    expect(text).toContain("From n → 1, see 1");
    expect(text.match(/Partition:/g)).toHaveLength(1);
  });

  test.for([
    [
      "ties that decide which row is kept",
      df.qualify(rowNumber().over(w).eq(2)),
      "x",
      /Kept because.*ties with 1 other row on t\. Only their order/s,
    ],
    ["a null order key", df.withColumn("y", id.sum().over(Window.orderBy("x"))), "y", /order key x is null in 1 row/],
    ["the way to move nulls", df.withColumn("y", id.sum().over(Window.orderBy("x"))), "y", /ascNullsLast\(\)/],
    [
      "a missing partition",
      df.withColumn("y", x.sum().over(Window.orderBy("id"))),
      "y",
      /all 5 rows, since the window has no partitionBy/,
    ],
    ["a share of a running sum", df.withColumn("y", x.tryDiv(x.sum().over(w))), "y", /drop orderBy\(\)/],
    [
      "a call's filter",
      df.withColumn("y", x.mul(2).sum().filter(x.gt(5)).over(w)),
      "y",
      /sum\(x \* 2\) filter \(x > 5\).*fails filter\(\)/s,
    ],
    ["an exclusion", df.withColumn("y", x.sum().over(w.exclude("group"))), "y", /2 rows \(excluded\).*tie, excluded/s],
    [
      "minPeriods",
      df.withColumn("y", x.sum().over(w.minPeriods(3))),
      "y",
      /has 2 values, and minPeriods\(\) asks for 3/,
    ],
    ["the function that a step is part of", df.withColumn("y", x.diff().over(w)), "y", /Part of diff\(\)/],
  ])("%s", async ([, query, name, pattern]) => {
    expect(await text(query, 1, name)).toMatch(pattern);
  });

  test("no ties that cannot matter", async () => {
    for (const call of [rank().over(w), x.sum().over(w.rangeBetween(-1, 0))])
      expect((await json(df.withColumn("y", call), 1)).notes).toEqual([]);
  });
});

describe("users' text", () => {
  const evil = '</td><script>alert(1)</script>\u001b[2J\n"';
  const wide = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`column${at}`, "word ".repeat(30)]));
  const query = fromRows([{ id: 0, [evil]: evil, ...wide }]).withColumn(
    "y",
    col(evil).max().over(Window.partitionBy(evil).orderBy(evil)),
  );

  test("stays text in the page", async () => {
    const page = await query.explainRow(col(evil).eq(lit(evil)), "y", { format: "html" });
    expect(page).toContain("alert(1)");
    expect(page).not.toContain("<script");
  });

  test("neither moves the cursor nor overflows a terminal", async () => {
    const lines = (await text(query, 0)).split("\n");
    expect(lines.filter((line) => line.length > 100 || /\p{Cc}/u.test(line))).toEqual([]);
  });
});

test.for([
  [[id.eq(9), "x"], "INVALID_ARGUMENT", /no row of the result where id = 9/],
  [[id.eq(1), "z"], "UNKNOWN_COLUMN", /"z" in explainRow\(\)/],
  [[col("z").eq(1), "x"], "UNKNOWN_COLUMN", /"z" in explainRow\(\)/],
  [[id.eq(1)], "INVALID_ARGUMENT", /column/],
  [[id.eq(1), "x", { format: "mermaid" }], "INVALID_ARGUMENT", /"text", "html" or "json"/],
  [[id.eq(1), "x", { rows: -1 }], "INVALID_ARGUMENT", /whole number from 0/],
  [[id.eq(1), "x", { engine: { execute() {} } }], "UNSUPPORTED", /own engine.*cache\(\)/],
])("explainRow refuses with a cause (%#)", async ([args, code, message]) => {
  await expect(df.explainRow(...args)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
});
