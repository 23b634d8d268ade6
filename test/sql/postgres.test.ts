import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { checkGenerated, GENERATORS } from "./generated.js";
import { asOnePart, hostileCases, hostileQuery, quoted } from "./hostile.js";
import { testMeanings } from "./meanings.js";
import { pgliteEngine } from "./pglite.js";

let engine: Awaited<ReturnType<typeof pgliteEngine>>;
beforeAll(async () => {
  engine = await pgliteEngine();
}, 60_000);
afterAll(() => engine.close());

describe("meanings", () => testMeanings(() => engine));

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
    await database.exec(`CREATE TABLE ${quoted(table)} AS SELECT 'k' AS ${quoted(names[0])}, 2 AS ${quoted(names[1])}`);
    const sql = frame.toSql({ dialect: "postgres", table: asOnePart(table) });
    const { rows, fields } = await database.query<unknown[]>(sql, [], { rowMode: "array" });
    await database.exec(`DROP TABLE ${quoted(table)}`);
    expect(fields.map(({ name }) => name)).toEqual(names);
    expect(rows[0].map(String)).toEqual(row.map(String));
  });
  await fc.assert(property, { numRuns: 60, seed: 1 });
});
