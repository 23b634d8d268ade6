// Each of PostgreSQL's types as a column of a frame, and statements as frames.
import { col, count, fromRows, lit, rank, udf, Window } from "mullion";
import { beforeAll, expect, test, vi } from "vitest";
import { Session } from "../../src/postgres/session.js";

const UUID = "00000000-0000-0000-0000-00000000000a";
const at = (text) => new Date(text);

/** The column's type, a value as SQL, and its word and value in Mullion. */
const TYPES = [
  ["smallint", "-32768", "int", -32768],
  ["bigint", "-9223372036854775808", "bigint", -(2n ** 63n)],
  ["real", "0.1", "double", 0.1],
  ["real", "'3.4028235e38'", "double", 3.4028235e38],
  ["float8", "0.30000000000000004", "double", 0.1 + 0.2],
  ["float8", "'-Infinity'", "double", -Infinity],
  ["numeric(12,2)", "-0.05", "decimal(12,2)", -0.05],
  ["numeric(3,-2)", "12300", "decimal(5,0)", 12300],
  ["numeric", "1.25", "decimal(38,18)", 1.25],
  ["cents", "7", "decimal(9,2)", 7],
  ["boolean", "false", "boolean", false],
  ["varchar(5)", "'é😀'", "string", "é😀"],
  ["char(4)", "'ab'", "string", "ab"],
  ["name", "'n'", "string", "n"],
  ["uuid", `'${UUID.toUpperCase()}'`, "string", UUID],
  ["mood", "'sad'", "string", "sad"],
  ["date", "'0001-02-03'", "date", at("0001-02-03")],
  ["timestamp", "'9999-02-03 04:05:06.789'", "timestamp", at("9999-02-03T04:05:06.789Z")],
  ["timestamptz", "'1883-02-03 04:05+02'", "timestamp", at("1883-02-03T02:05Z")],
  ["jsonb", `'{"a": [1, null]}'`, "object", { a: [1, null] }],
  ["json", `' "text" '`, "object", "text"],
  ["int[]", "'[0:1]={4,5}'", "int[]", [4, 5]],
  ["varchar[]", `'{"a,b"}'`, "string[]", ["a,b"]],
  ["real[]", "'{0.1}'", "double[]", [0.1]],
  ["cents[]", "'{1.5}'", "decimal(9,2)[]", [1.5]],
  ["mood[]", "'{sad,glad}'", "string[]", ["sad", "glad"]],
  ["timestamptz[]", "'{2024-02-03 04:05Z}'", "timestamp[]", [at("2024-02-03T04:05Z")]],
];

export function testColumns(database) {
  const sql = (text, options?) => database().engine.sql(text, options);
  const valuesOf = async (frame) => Object.values(await (await frame).toColumns())[0];
  const failure = (code, message) => ({ name: "MullionError", code, message: expect.stringMatching(message) });

  beforeAll(() =>
    database().exec(`CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN cents AS numeric(9,2); CREATE SCHEMA "My.shop";
      CREATE TABLE "My.shop".kinds (${TYPES.map(([type], index) => `c${index} ${type}`)});
      INSERT INTO "My.shop".kinds VALUES (${TYPES.map(([, value]) => value)}), (${TYPES.map(() => "NULL")});
      CREATE TABLE odd (id int PRIMARY KEY, bytes bytea, amount numeric NOT NULL);
      INSERT INTO odd VALUES (2, 'x', 1.005), (1, 'y', 3)`),
  );

  test("every type has its word and its value", async () => {
    const kinds = await database().engine.table("`My.shop`.kinds");
    expect(Object.values(kinds.schema)).toEqual(TYPES.map(([, , word]) => `${word}?`));
    const rows = await kinds.orderBy(col("c0").desc()).collect();
    expect(rows.map(Object.values)).toEqual([TYPES.map((type) => type[3]), TYPES.map(() => null)]);
  });

  test("every type is a key, and is found in a frame from memory", async () => {
    const kinds = await database().engine.table("`My.shop`.kinds");
    const keys = kinds.columns.filter((name) => !/object|\[/.test(kinds.schema[name]));
    const local = await kinds.select(...keys).cache();
    const grouped = (frame) =>
      frame
        .groupBy(...keys)
        .agg({ n: count() })
        .orderBy(...keys);
    expect(await grouped(kinds).collect()).toEqual(await grouped(local).collect());
    for (const [left, right] of [
      [kinds, local],
      [local, kinds],
      [kinds, kinds],
    ])
      expect(
        await left
          .select(...keys)
          .join(right.select(...keys), { on: keys })
          .count(),
      ).toBe(1);
    expect(await valuesOf(kinds.select(col("c0").abs().alias("y")).dropna())).toEqual([32768]);
  });

  test("the text of toSql() orders a uuid and an enum as text", async () => {
    await database().exec(
      `CREATE TABLE moods AS SELECT CAST('${UUID}' AS uuid) AS id, unnest(enum_range(NULL::mood)) AS x`,
    );
    const ordered = fromRows([], { schema: { id: "string", x: "string" } })
      .orderBy("id", "x")
      .select("x");
    expect((await database().query(ordered.toSql({ dialect: "postgres", table: "moods" }))).rows).toEqual([
      ["glad"],
      ["sad"],
    ]);
  });

  test("a type that Mullion lacks is an error only where it is used", async () => {
    const odd = await database().engine.table("odd", { rowOrder: "id" });
    expect(await odd.drop("bytes").collect()).toEqual([
      { id: 1, amount: 3 },
      { id: 2, amount: 1.005 },
    ]);
    await expect(odd.collect()).rejects.toMatchObject(failure("UNSUPPORTED", /"bytes".*bytea.*drop\(\)/));
  });

  test("a schema narrows as fromRows() would, and is held against the catalog", async () => {
    const odd = (schema, rowOrder = "id") => database().engine.table("odd", { schema, rowOrder });
    expect(await valuesOf(odd({ amount: "decimal(4,2)" }))).toEqual([3, 1.01]);
    expect(await valuesOf(odd({ amount: "double" }))).toEqual([3, 1.005]);
    await expect(valuesOf(odd({ amount: "int" }))).rejects.toMatchObject(
      failure("INVALID_VALUE", /"amount".*int: 1.005/),
    );
    await expect(odd({ amont: "int" })).rejects.toMatchObject(failure("UNKNOWN_COLUMN", /Did you mean "amount"/));
    await expect(odd({ id: "string" })).rejects.toMatchObject(failure("TYPE_MISMATCH", /"id" is int/));
    await expect(odd({ id: "int" }, "amount")).rejects.toMatchObject(failure("INVALID_ARGUMENT", /integer column/));
  });

  test.each([
    ["NULL::int", "int", "INVALID_VALUE"],
    ["9007199254740993", "int", "OVERFLOW"],
    ["'NaN'::numeric", "decimal(9,2)", "INVALID_VALUE"],
    ["'infinity'::timestamptz", "timestamp", "OVERFLOW"],
    ["'-infinity'::date", "date", "OVERFLOW"],
    ["'{1,NULL}'::int[]", "int[]", "INVALID_VALUE"],
    ["'{{1},{2}}'::int[]", "int[]", "INVALID_VALUE"],
  ])("%s is no %s", (value, word, code) =>
    expect(valuesOf(sql(`SELECT ${value} AS x`, { schema: { x: word } }))).rejects.toMatchObject({ code }),
  );

  test("text whose collation ignores case is still compared by code point", async () => {
    await database().exec(`CREATE COLLATION blind (provider = icu, locale = '@colStrength=secondary', deterministic = false);
      CREATE TABLE names (x text COLLATE blind); INSERT INTO names VALUES ('a'), ('A'), ('a')`);
    for (const names of [await database().engine.table("names"), await sql("SELECT x || '' AS x FROM names")]) {
      expect(await names.where(col("x").eq("A")).count()).toBe(1);
      expect(await names.where(col("x").like("a%")).count()).toBe(2);
      expect(await valuesOf(names.distinct().orderBy("x"))).toEqual(["A", "a"]);
    }
  });

  test("a label that is added after the table was opened is found", async () => {
    await database().exec("CREATE TYPE step AS ENUM ('a'); CREATE TABLE steps (x step)");
    const steps = await database().engine.table("steps");
    await database().exec("ALTER TYPE step ADD VALUE 'b'");
    await database().exec("INSERT INTO steps VALUES ('b')");
    expect(await steps.where(col("x").isIn("b", "c")).count()).toBe(1);
  });

  test("a column whose type changed after the frame was opened is not rounded or shifted", async () => {
    await database().exec(`CREATE TABLE migrated (id int, price int, at timestamp, day date, ratio real);
      INSERT INTO migrated VALUES (1, 2, '2024-01-01', '2024-01-01', 0.5)`);
    const frames = [
      await database().engine.table("migrated"),
      await sql("SELECT * FROM migrated WHERE id = $1", { values: [1] }),
    ];
    await database().exec(`ALTER TABLE migrated ALTER id TYPE bigint, ALTER price TYPE numeric USING 2.5,
      ALTER at TYPE timestamptz, ALTER day TYPE timestamp, ALTER ratio TYPE float8`);
    for (const frame of frames) {
      expect(await valuesOf(frame.select("id"))).toEqual([1]);
      for (const name of ["price", "at", "day", "ratio"])
        await expect(frame.agg({ most: col(name).max() }).collect()).rejects.toMatchObject(
          failure("INVALID_VALUE", `"${name}" has changed its type, so open the frame again`),
        );
    }
  });

  test("more decimal places are noticed too, also in arrays and domains", async () => {
    await database().exec(`CREATE DOMAIN price AS numeric(10,2) CHECK (VALUE > 0); CREATE DOMAIN mills AS numeric(10,3);
      CREATE DOMAIN rate AS mills;
      CREATE DOMAIN whole AS int; CREATE DOMAIN all_price AS numeric(10,2)[];
      CREATE TABLE finer (wider numeric(10,2), freed numeric(10,2), list numeric(10,2)[], ints int[], fee price,
        fees price[], bundle all_price, n whole, longer numeric(10,2), coarser numeric(10,2), checked numeric(10,2));
      INSERT INTO finer VALUES (1, 1, '{1}', '{1}', 1, '{1}', '{1}', 1, 1, 1, 1)`);
    const frames = [await database().engine.table("finer"), await sql("SELECT * FROM finer")];
    for (const frame of frames) expect(Object.values((await frame.collect())[0]).flat()).toEqual(Array(11).fill(1));
    await database().exec(`ALTER TABLE finer ALTER wider TYPE numeric(12,3), ALTER freed TYPE numeric,
      ALTER list TYPE numeric(12,4)[], ALTER ints TYPE float8[], ALTER fee TYPE rate, ALTER fees TYPE rate[],
      ALTER bundle TYPE numeric[], ALTER n TYPE numeric, ALTER longer TYPE numeric(14,2), ALTER coarser TYPE numeric(10,1),
      ALTER checked TYPE price;
      UPDATE finer SET wider = 1.125, freed = 1.125, list = '{1.125}', fee = 1.125, fees = '{1.125}', bundle = '{1.125}'`);
    for (const frame of frames) {
      const unharmed = await frame.select("longer", "coarser", "checked").collect();
      expect(unharmed).toEqual([{ longer: 1, coarser: 1, checked: 1 }]);
      for (const name of ["wider", "freed", "list", "ints", "fee", "fees", "bundle", "n"]) {
        const reading = valuesOf(frame.select(name));
        // PGlite does not tell a statement's scale, so the frame has room for any.
        if (JSON.stringify(frame.schema[name]).includes("38")) expect((await reading).flat()).toEqual([1.125]);
        else
          await expect(reading).rejects.toMatchObject(
            failure("INVALID_VALUE", `"${name}" has changed its type, so open the frame again`),
          );
      }
    }
  });

  test("an unchanged table is read, whatever its columns' names and domains", async () => {
    const names = ["opened", "one", "domains", "scales", "base", "oid", "f1", "t"];
    await database().exec(`CREATE DOMAIN needed AS numeric(4,1) NOT NULL;
      CREATE TABLE unchanged AS SELECT ${names.map((name) => `1.5::numeric(4,1) AS ${name}`)}, '{1.5}'::needed[] AS list`);
    for (const frame of [await database().engine.table("unchanged"), await sql("SELECT * FROM unchanged")])
      expect(await frame.collect()).toEqual([{ ...Object.fromEntries(names.map((name) => [name, 1.5])), list: [1.5] }]);
  });

  test("a decimal that the server folds to a null has not changed its type", async () => {
    const frame = await sql("SELECT coalesce($1::numeric(10,2), NULL::numeric(10,2)) AS x", { values: [null] });
    expect(await valuesOf(frame)).toEqual([null]);
  });

  test("a statement's placeholders are its own, wherever else a $1 stands", async () => {
    const text = `SELECT $2::int AS k, '$1;' || $$'$2$$ || E'\\'$3' || $1 AS "$1" /* $3 /* ; */ $4 */ -- $5\n; -- end`;
    const [a, b] = [await sql(text, { values: ["a", 1] }), await sql({ sql: text, params: ["b", 1] })];
    expect(await a.where(col("k").lt(5)).join(b, { on: "k", suffix: "b" }).collect()).toEqual([
      { k: 1, $1: "$1;'$2'$3a", $1b: "$1;'$2'$3b" },
    ]);
  });

  test("a statement's values mean the same in every zone of the process", async () => {
    vi.stubEnv("TZ", "Europe/Berlin");
    const [moment, midnight] = [at("2024-03-09T23:30Z"), new Date(2024, 2, 9)];
    const text = `SELECT $1::timestamp a, $2::timestamptz b, $3::date c, $4::date d, $5::text[] e, $6::jsonb f, encode($7, 'hex') g, $8::int h, $9::bool i`;
    const parameters = [
      moment,
      moment,
      midnight,
      at("2024-03-09"),
      ['"\\', "NULL"],
      { a: 1 },
      Uint8Array.of(1, 255),
      null,
      true,
    ];
    const row = await (await sql({ sql: text, parameters }).finally(() => vi.unstubAllEnvs())).first();
    const day = at("2024-03-09");
    expect(Object.values(row)).toEqual([moment, moment, day, day, ['"\\', "NULL"], { a: 1 }, "01ff", null, true]);
  });

  test.each([
    ["SELECT 1; DROP TABLE odd", "INVALID_ARGUMENT", /one SELECT/],
    ["SELECT $1", "INVALID_ARGUMENT", /1 placeholders, but got 0/],
    [{ compile() {} }, "INVALID_ARGUMENT", /compile\(\)/],
    ["SELECT 1 AS x, 2 AS x", "DUPLICATE_COLUMN", /"x"/],
    ["WITH gone AS (DELETE FROM odd RETURNING id) SELECT * FROM gone", "ENGINE_FAILED", /0A000/],
    ["SELECT * FROM nowhere", "ENGINE_FAILED", /42P01.*nowhere/],
  ])("sql() refuses %j", (query, code, message) => expect(sql(query)).rejects.toMatchObject(failure(code, message)));

  test("no constant of a query is in its text", async () => {
    const sent = vi.spyOn(Session.prototype, "batches");
    const x = col("x");
    const frame = fromRows([{ x: "zq1" }])
      .where(x.rlike("zq").and(x.ne("zq2")).and(x.length().lt(7654)))
      .agg({ y: x.listAgg("zq3"), z: lit("zq4") });
    expect(await frame.collect({ engine: database().engine })).toEqual([{ y: "zq1", z: "zq4" }]);
    expect(sent.mock.lastCall[0].text).not.toMatch(/zq|7654/);
    sent.mockRestore();
  });

  test("isIn takes more values than a statement has parameters", async () => {
    const ids = Array.from({ length: 70_000 }, (_, index) => index + 2);
    expect(await (await database().engine.table("odd")).where(col("id").isIn(ids)).count()).toBe(1);
  });

  test("JavaScript and ewm are refused before anything is sent, and run after cache()", async () => {
    const odd = (await database().engine.table("odd", { schema: { id: "int" } })).orderBy("id");
    const sent = vi.spyOn(Session.prototype, "batches");
    const columns = [udf((id) => id, "int")("id"), col("id").ewm({ alpha: 1 }).over(Window.orderBy("id"))];
    for (const y of columns)
      await expect(odd.withColumn("y", y).collect()).rejects.toMatchObject(
        failure("UNSUPPORTED", /PostgreSQL.*Filter.*cache\(/),
      );
    expect(sent).not.toHaveBeenCalled();
    sent.mockRestore();
    for (const y of columns) expect(await valuesOf((await odd.cache()).select(y.alias("y")))).toEqual([1, 2]);
  });

  test.each(["outside", "inside"])(
    "%s a transaction, a loop can use the connection, and a failure harms nothing",
    async (where) => {
      const { exec, query } = database();
      if (where === "inside") await exec("BEGIN");
      await exec("CREATE TEMP TABLE seen (id int)");
      const many = await sql("SELECT generate_series(1, 40000) AS id");
      for await (const { id } of many.rows()) {
        if (id % 300 === 0) await exec(`INSERT INTO seen VALUES (${id})`);
        if (id === 600) break;
      }
      const failing = many.select(lit(1).div(col("id").sub(300)).alias("y"));
      const drain = async () => {
        for await (const _ of failing.rows());
      };
      const results = await Promise.allSettled([
        failing.collect(),
        drain(),
        many.withColumn("r", rank().over(Window.orderBy("id"))).count(),
      ]);
      expect(results.map((result) => result.value ?? result.reason.code)).toEqual([
        "DIVISION_BY_ZERO",
        "DIVISION_BY_ZERO",
        40000,
      ]);
      const left = "SELECT (SELECT count(*) FROM seen)::int, (SELECT count(*) FROM pg_cursors WHERE name <> '')::int";
      expect((await query(left)).rows).toEqual([[2, 0]]);
      await exec(where === "inside" ? "ROLLBACK" : "DROP TABLE seen");
    },
  );
}
