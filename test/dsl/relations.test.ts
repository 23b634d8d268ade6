// What the generated queries cannot show of joins on a condition, subtotals, lists and sets: errors, plans, sizes and streams.
import { col, count, expr, fromColumns, fromRows, grouping, groupingId, scan, sum, udf, Window } from "mullion";
import { streamRows } from "mullion/live";
import { describe, expect, test } from "vitest";
import { all } from "../live/support.js";

const valuesOf = (frame) => frame.collectSync().map(Object.values);
const refuses = (code, message, build) =>
  expect(build).toThrow(expect.objectContaining({ code, message: expect.stringMatching(message) }));
const series = (length, at) => Array.from({ length }, (_, index) => at(index));
const [t, from, to, x] = ["t", "from", "to", "x"].map((name) => col(name));

describe("join({ where })", () => {
  const events = fromColumns({ k: [1, 1, 2], t: [0, 5, 7] });
  const spans = fromColumns({ k: [1, 2], from: [4, 8], to: [6, 9] });
  const methodOf = (where, on = []) =>
    events
      .join(spans, { on, where, suffix: "2" })
      .explain({ format: "json" })
      .operators.find(({ kind }) => kind === "join")
      .details.join("\n");

  test.each([
    ["a point in a span", t.between(from, to)],
    ["spans that overlap", t.lt(to).and(t.add(2).gt(from))],
    ["a band", from.between(t.sub(1), t.add(1))],
    ["a limit on a distance", t.sub(from).abs().le(1)],
    ["a limit that each row has as a double", t.sub(from).abs().le(to.div(10))],
    ["one inequality", t.gt(from)],
    ["a span that may be open", to.isNull().or(t.lt(to))],
    ["an end that falls back on the point", expr("t <= coalesce(to, t)")],
    ["an open end as a choice", expr("case when to is null then true else t < to end")],
    ["a span that is false for null", expr("coalesce(t between from and to, false)")],
    ["a comparison with a default", expr("coalesce(t < to, true)")],
    ["an overlap by greatest and least", expr("greatest(t, from) < least(t + 2, to)")],
    ["spans that are not apart", t.lt(from).or(t.gt(to)).not()],
  ])("searches for %s", (_, where) => {
    expect(methodOf(where)).toMatch(/searches/);
    expect(methodOf(where)).not.toMatch(/quadratic/);
  });

  test("hashes equalities, and says when it is quadratic", () => {
    expect(methodOf(col("k").eqNullSafe(col("k2")))).toBe("");
    expect(methodOf(t.add(1).eq(from))).toBe("hashes: (t + 1) = from");
    expect(methodOf(t.lt(from).or(t.gt(to)))).toMatch(/every pair of rows, which is quadratic/);
    expect(methodOf(t.ne(from), ["k"])).toMatch(/quadratic in the rows of a key/);
  });

  test("tests only the pairs that a search or a key leaves", () => {
    const many = fromColumns({ t: series(2000, (i) => i) });
    const nested = fromColumns({ from: series(2000, (i) => -i), to: series(2000, (i) => (i === 1999 ? 9 : -1)) });
    let tested = 0;
    const counting = udf(() => ++tested > 0, "boolean");
    expect(valuesOf(many.join(nested, { where: counting(t).and(t.between(from, to)) })).length).toBe(10);
    expect(tested).toBe(10);
  });

  test.each([
    ["numbers", (n) => n],
    ["texts", (n) => `day ${String(n).padStart(5, "0")}`],
  ])("a history of %s whose last version has no end is searched by both bounds", async (_, valueAt) => {
    const times = series(2000, (i) => valueAt(2 * i + 1));
    const history = fromColumns({
      from: series(2000, (i) => (i === 0 ? null : valueAt(2 * i))),
      to: series(2000, (i) => (i === 1999 ? null : valueAt(2 * i + 2))),
      version: series(2000, (i) => i),
    });
    let tested = 0;
    const isValid = from
      .isNull()
      .or(t.ge(from))
      .and(to.isNull().or(t.lt(to)));
    const where = udf(() => ++tested > 0, "boolean")(t).and(isValid);
    const versions = (frame) => frame.join(history, { where }).select("version");
    expect(valuesOf(versions(fromColumns({ t: times }))).flat()).toEqual(series(2000, (i) => i));
    expect(tested).toBe(2000);
    const schema = { at: "int", t: typeof times[0] === "number" ? "int" : "string" } as const;
    const fed = [0, 1000, 1999].map((at) => ({ at, t: times[at] }));
    const streamed = await all(streamRows(fed, { schema, time: "at" }, versions));
    expect(streamed).toEqual(fed.map(({ at }) => ({ version: at })));
  });

  test.each([
    ["wide limits", "x >= low and x <= high"],
    ["optional limits", "(low is null or x >= low) and (high is null or x <= high)"],
    ["a wide tolerance", "abs(x - low) <= high / 2"],
  ])("searches by a narrow span, though %s come first", (_, wide) => {
    const many = fromColumns({ t: series(2000, (i) => i), x: series(2000, () => 5) });
    const tariffs = fromColumns({
      from: series(2000, (i) => i),
      to: series(2000, (i) => i + 1),
      low: series(2000, (i) => i % 5),
      high: series(2000, (i) => 100 + i),
    });
    let tested = 0;
    const where = udf(() => ++tested > 0, "boolean")(t).and(expr(`${wide} and t >= from and t < to`));
    expect(valuesOf(many.join(tariffs, { where }).select("from")).flat()).toEqual(series(2000, (i) => i));
    expect(tested).toBe(2000);
  });

  test("lists many matches in the other frame's order", () => {
    const shuffled = series(700, (i) => (i * 389) % 700);
    const joined = fromColumns({ t: [650] }).join(fromColumns({ from: shuffled }), { where: t.gt(from) });
    expect(valuesOf(joined.select("from")).flat()).toEqual(shuffled.filter((value) => value < 650));
  });

  test("raises an error only for a pair that reaches it", () => {
    const divided = fromColumns({ t: [0, 2] });
    const quotient = expr("12 / t").gt(from);
    expect(valuesOf(divided.join(spans, { where: t.ne(0).and(quotient) }).select("t", "from"))).toEqual([[2, 4]]);
    expect(valuesOf(divided.join(spans, { where: t.gt(col("k")).and(quotient) }).select("t"))).toEqual([[2]]);
    refuses("DIVISION_BY_ZERO", /./, () => divided.join(spans, { where: quotient }).collectSync());
  });

  test("keeps its written limit where an implied one is an error for some row", () => {
    const many = fromColumns({ t: series(300, (i) => i) });
    const rates = fromColumns({ from: series(300, (i) => 298 + i), x: series(300, (i) => i) });
    let tested = 0;
    const where = udf(() => ++tested > 0, "boolean")(t).and(expr("t >= from and (x <> 0 and t < 900 / x or from < 0)"));
    expect(valuesOf(many.join(rates, { where }).select("t", "x"))).toEqual([[299, 1]]);
    expect(tested).toBe(3);
  });

  test("a quadratic one can be aborted, and a result that is too large is refused", async () => {
    const [left, right] = ["t", "from"].map((name) => fromColumns({ [name]: series(70_000, (i) => i) }));
    const never = left.join(right, { where: t.add(from).lt(0) });
    await expect(never.count({ signal: AbortSignal.timeout(30) })).rejects.toThrow(/abort|time/i);
    refuses("LIMIT_EXCEEDED", /narrow it/, () => left.join(right, { where: t.ge(from) }).collectSync());
    expect(await left.join(right, { where: t.gt(from), how: "semi" }).count()).toBe(69_999);
  });

  test("works on frames of no rows and no schema", () => {
    const where = t.between(from, to).and(col("k").eq(col("k2")));
    expect(valuesOf(events.join(fromRows([]), { where, how: "anti", suffix: "2" })).length).toBe(3);
    expect(valuesOf(fromRows([]).join(spans, { where, how: "right", suffix: "2" })).length).toBe(2);
  });

  test("explains mistakes", () => {
    refuses("INVALID_ARGUMENT", /as where/, () => events.join(spans, { on: t.gt(from) }));
    refuses("INVALID_ARGUMENT", /\{ where: condition \}/, () => events.join(spans, t.gt(from)));
    refuses("UNKNOWN_COLUMN", /"form".*Did you mean "from"/, () => events.join(spans, { on: "k", where: "t > form" }));
    refuses("DUPLICATE_COLUMN", /Give a suffix/, () => events.join(spans, { where: col("k").gt(t), how: "semi" }));
    refuses("MISPLACED_FUNCTION", /window/, () => events.join(spans, { on: "k", where: t.max().over().gt(from) }));
  });
});

describe("subtotals", () => {
  const facts = fromColumns({ a: ["p", null, "p"], b: [1, 1, 2], x: [1, 2, 4] });

  test("tell a null key from a total, also in text", () => {
    const marks = { total: sum("x"), rolled: expr("grouping(a)"), id: expr("grouping_id()") };
    expect(valuesOf(facts.rollup("a").agg(marks))).toEqual([
      ["p", 5, 0, 0],
      [null, 2, 0, 0],
      [null, 7, 1, 1],
    ]);
  });

  test("take aliased keys, and repeat a repeated set", () => {
    const odd = () => x.mod(2).alias("odd");
    const sets = facts.groupingSets([[odd()], [], [odd()]]);
    expect(valuesOf(sets.agg({ n: count(), g: grouping(odd()) })).join(" ")).toBe("1,1,0 0,2,0 ,3,1 1,1,0 0,2,0");
    expect(`${sets}`).toMatch(/\.groupingSets\(\[\["odd"\],\[\],\["odd"\]\]\)$/);
  });

  test("average numbers whose sums fit no int", () => {
    const large = fromColumns({ a: [1, 1, 2], x: series(3, () => Number.MAX_SAFE_INTEGER - 1) });
    expect(valuesOf(large.rollup("a").agg({ y: x.avg() })).at(-1)[1]).toBeCloseTo(Number.MAX_SAFE_INTEGER, -1);
  });

  test("read their input once, and say which calls are merged", () => {
    const { operators } = facts
      .cube("a", "b")
      .agg({ total: sum("x"), middle: x.median() })
      .explain({ format: "json" });
    expect(operators.filter(({ kind }) => kind === "scan").length).toBe(1);
    const { title, columns } = operators.find(({ kind }) => kind === "aggregate");
    expect(title).toBe("Subtotals: group by (a, b), (a), (b), ()");
    expect(columns.map(({ algorithm }) => /merge/.test(algorithm))).toEqual([true, false]);
  });

  test("explain mistakes", () => {
    refuses("UNKNOWN_COLUMN", /needs a key.*Keys: a/, () => facts.rollup("a").agg({ g: grouping("b") }));
    refuses("MISPLACED_FUNCTION", /rollup\(\)/, () => facts.groupBy("a").agg({ g: groupingId() }));
    refuses("INVALID_ARGUMENT", /an array of keys as each set.*but got "a"/, () => facts.groupingSets(["a", "b"]));
    refuses("INVALID_ARGUMENT", /at least one set/, () => facts.groupingSets([]));
    refuses("INVALID_ARGUMENT", /cannot follow cube/, () => facts.cube("a").pivot("b", [1]));
    refuses("DUPLICATE_COLUMN", /"a"/, () => facts.groupingSets([["a"], [x.alias("a")]]));
    refuses("LIMIT_EXCEEDED", /8192 sets/, () => facts.cube(series(13, (i) => x.alias(`k${i}`))));
  });
});

describe("split and explode", () => {
  test.each([
    ["a,b,,", ",", -1, ["a", "b", "", ""]],
    ["oneAtwoBthreeC", "[ABC]", 2, ["one", "twoBthreeC"]],
    ["a|b", "\\|", 0, ["a", "b"]],
    ["a😀", "", -1, ["a", "😀"]],
    ["", ",", -1, [""]],
    ["a1b", "(\\d)", -1, ["a", "b"]],
  ])("%j at %j with the limit %i", (text, pattern, limit, want) =>
    expect(valuesOf(fromColumns({ s: [text] }).select(col("s").split(pattern, limit).alias("y")))).toEqual([[want]]),
  );

  test("arrays of objects, and arrays with nulls, give their elements", () => {
    const orders = fromRows([
      { items: [{ sku: "a" }, { sku: "b" }], marks: [1, null] },
      { items: [], marks: null },
    ]);
    expect(valuesOf(orders.explode("items").select(col("items").getField("sku")))).toEqual([["a"], ["b"]]);
    const marks = orders.select("marks").explode("marks", { outer: true, position: "at" });
    expect(marks.schema).toEqual({ marks: "int?", at: "int?" });
    expect(valuesOf(marks).join(" ")).toBe("1,0 ,1 ,");
  });

  test("explain mistakes", () => {
    const mixed = fromRows([
      { id: 1, v: [{}] },
      { id: 2, v: "text" },
    ]);
    refuses("TYPE_MISMATCH", /needs a list/, () => mixed.explode("id"));
    refuses("INVALID_VALUE", /needs arrays/, () => mixed.explode("v").collectSync());
    refuses("DUPLICATE_COLUMN", /another name as position/, () => mixed.explode("v", { position: "id" }));
    refuses("INVALID_ARGUMENT", /withColumn/, () => mixed.explode(col("v")));
  });
});

test("describe() gives a timestamp's median to the microsecond, up to the last one", () => {
  const medianOf = (...x) =>
    fromColumns({ x }, { types: { x: "timestamp" } })
      .describe()
      .collectSync()[0].median;
  expect(medianOf("2004-03-04T00:00:00.001Z")).toBe("2004-03-04 00:00:00.001");
  expect(medianOf("2020-01-01T01:02:03.004Z", "2021-01-01T00:00:00Z")).toBe("2020-07-02 00:31:01.502");
  expect(medianOf("9999-12-31T23:59:59.999999Z")).toBe("9999-12-31 23:59:59.999999");
});

test("describe() gives what applies to each type", () => {
  const frame = fromColumns(
    {
      n: [1, 4, null, 1],
      s: ["b", "a", "b", "c"],
      d: ["2024-01-01", "2024-01-04", null, null],
      at: series(4, (i) => new Date(1000 * i)),
      ok: [true, false, true, true],
      list: [[1], [1], [], null],
      o: [{}, {}, null, {}],
    },
    { types: { d: "date?" } },
  );
  expect(valuesOf(frame.describe())).toEqual([
    ["n", "int?", 3, 1, 2, 2, Math.sqrt(3), "1", "1.0", "4"],
    ["s", "string", 4, 0, 3, null, null, "a", null, "c"],
    ["d", "date?", 2, 2, 2, null, null, "2024-01-01", "2024-01-02", "2024-01-04"],
    ["at", "timestamp", 4, 0, 4, null, null, "1970-01-01 00:00:00", "1970-01-01 00:00:01.5", "1970-01-01 00:00:03"],
    ["ok", "boolean", 4, 0, 2, null, null, "false", null, "true"],
    ["list", "int[]?", 3, 1, 2, null, null, null, null, null],
    ["o", "object?", 3, 1, null, null, null, null, null, null],
  ]);
  expect(valuesOf(frame.select("n").limit(0).describe())).toEqual([["n", "int?", 0, 0, 0, ...Array(5).fill(null)]]);
  expect(valuesOf(fromRows([]).describe())).toEqual([]);
});

test("set operations match columns by name, and values in their common type", () => {
  const [first, second] = [
    fromColumns({ a: [1, 2, 1], b: ["x", null, "x"] }),
    fromColumns({ b: [null, "x"], a: [2, 1.5] }),
  ];
  expect(valuesOf(first.intersect(second))).toEqual([[2, null]]);
  expect(valuesOf(first.exceptAll(fromRows([]))).length).toBe(3);
  expect(first.select().exceptAll(second.select()).collectSync()).toEqual([{}]);
  expect(first.select().subtract(second.select()).collectSync()).toEqual([]);
  refuses("UNKNOWN_COLUMN", /"b" in the second frame of subtract/, () => first.subtract(second.drop("b")));
});

describe("several columns at once", () => {
  const frame = fromColumns({ p: [1, 2], q: [5, 7] });

  test("withEach reads the columns as they were, and shares one sort", () => {
    const shifted = frame.withEach(["p", "q"], (c) => c.lag().over(Window.orderBy("p")));
    expect(valuesOf(shifted).join(" ")).toBe(", 1,5");
    expect(shifted.explain({ format: "json" }).sorts).toBe(1);
    expect(frame.withEach("q", (c) => c.neg(), { suffix: "Neg" }).columns).toEqual(["p", "q", "qNeg"]);
    refuses("UNKNOWN_COLUMN", /withEach/, () => frame.withEach(["r"], () => col("p")));
    refuses("INVALID_ARGUMENT", /returns an expression/, () => frame.withEach(["p"], () => 1));
  });

  test("withColumnsRenamed can swap names", () => {
    expect(frame.withColumnsRenamed({ p: "q", q: "p" }).collectSync()[0]).toEqual({ q: 1, p: 5 });
    refuses("DUPLICATE_COLUMN", /"q"/, () => frame.withColumnsRenamed({ p: "q" }));
  });

  test("withColumns says that siblings cannot see each other", () => {
    const build = () => fromRows([{ p: 1 }]).withColumns({ a: col("p"), b: col("a") });
    refuses("UNKNOWN_COLUMN", /^(?!.*getter).*siblings, and cannot see each other/, build);
  });
});

describe("distinct()", () => {
  const values = fromColumns({ g: ["a", "a", "a", "b", "b"], x: [2, 2, 3, 2, null] });
  const distinctSum = x.sum().distinct();

  test("sees each value once in a group, a frame and each level of subtotals", () => {
    expect(valuesOf(values.rollup("g").agg({ y: distinctSum, all: sum("x") })).join(" ")).toBe("a,5,7 b,2,2 ,5,9");
    const over = (start, end) =>
      valuesOf(values.select(distinctSum.over(Window.rowsBetween(start, end)).alias("y"))).flat();
    expect(over(-Infinity, 0)).toEqual([2, 2, 5, 5, 5]);
    expect(over(0, Infinity)).toEqual([5, 5, 5, 2, null]);
    expect(over(-1, 0)).toEqual([2, 2, 5, 5, 2]);
  });

  describe.each([true, false])("under minPeriods, with optimize: %s", (optimize) => {
    const large = 2n ** 62n;
    const amounts = fromColumns({ x: [large, large, large + 1n, -large], t: [1, 2, 3, 4] });
    const over = (call, window) => {
      const query = amounts.select(call.over(window.minPeriods(3)).alias("y"));
      return query.collectSync({ optimize }).map(({ y }) => y);
    };

    test.each([-Infinity, -3])("a frame from %d with too few values is not computed, so cannot fail", (start) => {
      const window = Window.orderBy("t").rowsBetween(start, 0);
      expect(over(distinctSum, window)).toEqual([null, null, null, large + 1n]);
      const third = x.apply((list) => list[2].toString(), "string").distinct();
      expect(over(third, window)).toEqual([null, null, null, `${-large}`]);
    });

    test("nor is a whole partition", () => {
      expect(over(distinctSum, Window.partitionBy(x.gt(0)))).toEqual([null, null, null, null]);
    });

    test("repeats do not count, even where they cannot change the result", () => {
      expect(over(x.min().distinct(), Window.orderBy("t"))).toEqual([null, null, null, -large]);
    });
  });

  test("follows the filter, and is written in text as in SQL", () => {
    const late = expr("sum(distinct x) filter (where g = 'b')");
    expect(valuesOf(values.agg({ late, joined: expr("listagg(distinct g, '+')") }))).toEqual([[2, "a+b"]]);
    expect(`${distinctSum}`).toBe('col("x").sum().distinct()');
  });

  test("explains mistakes", () => {
    for (const wrong of [x, count(), x.first(), x.sum().over()])
      refuses("MISPLACED_FUNCTION", /right after an aggregate/, () => wrong.distinct());
    expect(() => expr("abs(distinct x)")).toThrow(/DISTINCT works in aggregates/);
    const seesNulls = x.apply((list) => list.length, "int").distinct();
    refuses("INVALID_ARGUMENT", /ignoreNulls/, () => values.withColumn("y", seesNulls.over(Window.rowsBetween(-1, 0))));
  });
});

describe("scan() of several columns", () => {
  const moves = fromColumns({ k: [1, 2, 1], a: [1, 2, 3], b: ["p", "q", null] });
  const w = Window.partitionBy("k").orderBy("a").rowsBetween(0, 0);
  const step = (seen, a, b) => seen.set(a, b);
  const output = (seen) => [...seen].join(" ");

  test.each([
    ["a function", () => new Map()],
    ["a value", new Map()],
  ])("starts each partition anew from %s, and ignores frames", (_, init) => {
    const scanned = moves.select(
      scan(["a", col("b")], { init, step, output, returns: "string" })
        .over(w)
        .alias("y"),
    );
    for (const _run of [1, 2]) expect(valuesOf(scanned).flat()).toEqual(["1,p", "2,q", "1,p 3,"]);
  });

  test("explains mistakes", () => {
    const definition = { init: new Map(), step, returns: "string" };
    refuses("INVALID_ARGUMENT", /array of columns/, () => scan("a", definition));
    refuses("INVALID_ARGUMENT", /each of the 2 values/, () => scan(["a"], definition));
    refuses("INVALID_VALUE", /not a valid string/, () =>
      valuesOf(moves.withColumn("y", scan(["a", "b"], definition).over(w))),
    );
  });
});

describe("time", () => {
  const days = fromColumns({ d: ["2024-03-09", "2024-03-11"], n: [1, null] }, { types: { d: "date" } });
  const byDay = Window.orderBy("d");

  test("diff counts units between timestamps", () => {
    const at = col("d").cast("timestamp");
    const hours = (difference) => valuesOf(days.select(difference.alias("y"))).flat();
    expect(hours(at.diff(-1, { unit: "hour" }).over(byDay))).toEqual([-48, null]);
    expect(hours(at.diff({ unit: "hour", timeZone: "America/New_York" }).over(byDay))).toEqual([null, 49]);
    expect(hours(expr("diff(d, 1, 'minute') over (order by d)"))).toEqual([null, 2880]);
    refuses("INVALID_ARGUMENT", /diff\(\{ unit: "second" \}\)/, () => hours(at.diff().over(byDay)));
    refuses("TYPE_MISMATCH", /date or timestamp/, () => hours(col("n").diff({ unit: "hour" }).over(byDay)));
  });

  test("in text, a date plus or minus a whole number is a date", () => {
    const shifted = days.selectExpr("cast(d + n as string) as a", "cast(1 + d - 3 as string) as b");
    expect(valuesOf(shifted).join(" ")).toBe("2024-03-10,2024-03-07 ,2024-03-09");
    refuses("TYPE_MISMATCH", /needs a number/, () => days.selectExpr("d + 0.5 as a"));
    refuses("TYPE_MISMATCH", /needs a number/, () => days.selectExpr("1 - d as a"));
  });
});

describe("a stream", () => {
  const schema = { t: "timestamp", g: "string", x: "int?" } as const;
  const feed = series(30, (i) => ({
    t: new Date(1000 * (i >> 2)),
    g: ["a", "a,b", "a"][i % 3],
    x: i % 7 ? i % 2 : null,
  }));
  const fixed = fromRows(feed, { schema });
  const spans = fromColumns({ from: [1, 0, 5], to: [3, 1, 9] });
  const bucket = t.timeBucket({ seconds: 3 }).alias("bucket");
  const streamed = (query) => all(streamRows(feed.values(), { schema, time: "t" }, query));
  const inOneOrder = (rows) => rows.map((row) => JSON.stringify(row)).sort();

  test.each(
    Object.entries({
      "joins to intervals": (df) => df.join(spans, { where: x.between(from, to), how: "left" }),
      "leaves out what lies in one": (df) => df.join(spans, { where: x.between(from, to), how: "anti" }),
      explodes: (df) => df.withColumn("g", col("g").split(",")).explode("g", { position: "at" }),
      "makes subtotals of each bucket": (df) =>
        df
          .groupingSets([[bucket, "g"], [bucket]])
          .agg({ total: sum("x"), id: groupingId() })
          .withColumn("before", col("total").lag().over(Window.orderBy("bucket"))),
      "sums distinct values": (df) => df.groupBy(bucket).agg({ y: x.sum().distinct() }),
      "sums them in frames": (df) =>
        df.withColumns({
          soFar: x.sum().distinct().over(Window.orderBy("t")),
          lately: x.avg().distinct().over(Window.orderBy("t").rowsBetween(-2, 0)),
        }),
      "keeps distinct rows": (df) => df.distinct(),
      intersects: (df) => df.intersect(fixed.limit(9)),
      subtracts: (df) => df.subtract(fixed.limit(9)),
      "intersects with repeats": (df) => df.intersectAll(fixed.where(col("x").isNotNull()).distinct()),
      "takes away single copies": (df) => df.exceptAll(fixed.distinct()),
      "gives each row its share of a bucket": (df) => df.withColumn("all", x.sum().over(Window.partitionBy(bucket))),
    }),
  )("%s", async (_, query) => {
    const want = query(fixed).collectSync();
    expect(want.length).toBeGreaterThan(0);
    expect(inOneOrder(await streamed(query))).toEqual(inOneOrder(want));
  });

  test("refuses a grand total", () =>
    refuses("UNSUPPORTED", /subtotals.*whole future/, () =>
      streamRows([], { schema, time: "t" }, (df) => df.rollup(bucket).count()),
    ));
});
