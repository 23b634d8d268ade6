import fc from "fast-check";
import { col, count, fromRows, Window } from "mullion";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { testFrames } from "./frames.js";
import { checkGenerated, GENERATORS } from "./generated.js";
import { asOnePart, hostileCases, hostileQuery, quoted } from "./hostile.js";
import { testMeanings } from "./meanings.js";
import { postgresEngine } from "./postgres-engine.js";
import { testScalarCases } from "./scalar-cases.js";

let engine: Awaited<ReturnType<typeof postgresEngine>>;
beforeAll(async () => {
  engine = await postgresEngine();
}, 60_000);
afterAll(() => engine.close());

describe("scalars", () => testScalarCases("PostgreSQL", () => engine));
describe("meanings", () => testMeanings(() => engine));

// A real server has the time for every frame.
const frames = process.env.POSTGRES_URL ? /./ : /^(whole|running|to the end)$/;
describe("frames", () => testFrames(() => engine, { frames, without: "ewm" }));

test("without rowOrder, a function that sorts twice breaks its ties one way", async () => {
  const database = engine.database();
  await database.query(
    "CREATE TABLE tied AS SELECT i % 2 AS k, i * 7919 % 1000 AS x FROM generate_series(1, 1000) AS i",
  );
  const w = Window.orderBy("k");
  const counts = fromRows([], { schema: { k: "int", x: "int" } })
    .withColumns({
      soFar: col("x").countDistinct().over(w.rowsBetween(Window.unboundedPreceding, 0)),
      toCome: col("x").countDistinct().over(w.rowsBetween(0, Window.unboundedFollowing)),
    })
    .agg({ soFar: col("soFar").countDistinct(), toCome: col("toCome").countDistinct(), n: count() });
  expect((await database.query(counts.toSql({ dialect: "postgres", table: "tied" }))).rows).toEqual([
    ["1000", "1000", "1000"],
  ]);
});

test.each(Object.entries(GENERATORS))("generated %s give the reference's rows", (_, generate) =>
  checkGenerated(generate, {
    engine,
    runs: 40,
    without: ["ewm"],
    refusals: /(of a list|mod\(\) of a double|from \S+\[\] to \S+|The name "") cannot run on PostgreSQL/,
  }),
);

test("hostile names and strings stay text", async () => {
  const database = engine.database();
  const property = fc.asyncProperty(hostileCases(false), async ({ names, text, table }) => {
    const { frame, row } = hostileQuery(names, text);
    await database.query(
      `CREATE TABLE ${quoted(table)} AS SELECT 'k' AS ${quoted(names[0])}, 2 AS ${quoted(names[1])}`,
    );
    const sql = frame.toSql({ dialect: "postgres", table: asOnePart(table) });
    const { rows, fields } = await database.query(sql);
    await database.query(`DROP TABLE ${quoted(table)}`);
    expect(fields.map(({ name }) => name)).toEqual(names);
    expect(rows[0].map(String)).toEqual(row.map(String));
  });
  await fc.assert(property, { numRuns: 60, seed: 1 });
});
