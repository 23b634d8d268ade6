// What a write on the cluster keeps, and what it must not destroy.
import { cpSync, mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { col, count, fromRows, Window } from "mullion";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { SMALL_DATA, useEngine, useSql } from "./support.js";

const engine = useEngine({ config: SMALL_DATA, overwrite: true });
const sql = useSql();
const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

describe("replacing a folder", () => {
  const root = join(folder, "a b%20[1]");
  const data = join(root, "data");
  const open = (path: string) => engine().readParquet(path.replace(/[[\]]/g, "\\$&"));
  const listing = () => readdirSync(root, { recursive: true }).sort();

  beforeAll(async () => {
    await fromRows([{ x: 1 }]).writeParquet(data, { engine: engine() });
    cpSync(data, join(root, "_hidden"), { recursive: true });
    symlinkSync(data, join(folder, "link"));
    await sql(`CREATE OR REPLACE GLOBAL TEMP VIEW stored AS SELECT * FROM parquet.\`${join(folder, "link")}\``);
  });

  test.each([
    ["the same path", () => open(data), data],
    ["another spelling of it", () => open(data), `file:${root}/./other/../data/`],
    ["the folder above", () => open(data), root],
    ["the folder above a hidden one", () => open(join(root, "_hidden")), root],
    ["a view of a link to it", () => engine().table("global_temp.stored"), data],
    ["the second frame of a join", async () => fromRows([{ x: 1 }]).join(await open(data), { on: ["x"] }), data],
  ])("is refused if the query reads it: %s", async (_, source, target) => {
    const before = listing();
    await expect((await source()).writeParquet(target)).rejects.toMatchObject({
      code: "FILE_ACCESS",
      message: expect.stringContaining("Spark would delete it first"),
    });
    expect(listing()).toEqual(before);
  });

  test("works for a new path, a neighbour and a copy", async () => {
    cpSync(data, `${data}-copy`, { recursive: true });
    for (const target of [`${data}2`, `${data}2`, `${data}-copy`]) {
      await (await open(data)).withColumn("x", col("x").add(1)).writeParquet(target);
      expect(await (await open(target)).collect()).toEqual([{ x: 2n }]);
    }
  });
});

describe("columns with more than Mullion's types", () => {
  const typesAt = async (path: string) =>
    Object.fromEntries(
      (await sql(`DESCRIBE QUERY SELECT * FROM parquet.\`${path}\``)).map((row) => [row.col_name, row.data_type]),
    );

  beforeAll(() =>
    sql(`CREATE OR REPLACE GLOBAL TEMP VIEW rich AS SELECT id, name COLLATE UTF8_LCASE AS name,
      TIMESTAMP_NTZ '2024-03-31 02:30:00' AS wall, TIMESTAMP '2024-03-31 02:30:00' AS instant,
      named_struct('a', id, 'b', array(name)) AS record, map(name, id) AS lookup, array(id, NULL) AS holes
      FROM VALUES (1, 'Ann'), (2, 'ANN') AS t(id, name)`),
  );

  test("a struct and a map pass through a window, a join and a rename", async () => {
    const path = join(folder, "carried");
    const rich = (await engine().table("global_temp.rich")).select("id", "record", "lookup");
    await fromRows([{ id: 2 }])
      .join(rich.withColumn("n", count().over(Window.orderBy("id"))), { on: ["id"] })
      .withColumnRenamed("record", "my record")
      .writeParquet(path);
    expect(await sql(`SELECT n, \`my record\`.b[0] AS b, lookup['ANN'] AS id FROM parquet.\`${path}\``)).toEqual([
      { n: 2, b: "ANN", id: 2 },
    ]);
  });

  test("a collation and TIMESTAMP_NTZ are written as they were read, also in columns made from them", async () => {
    const path = join(folder, "variants");
    await (await engine().table("global_temp.rich"))
      .select("id", "name", "wall", "instant")
      .withColumns({
        before: col("wall").lag().over(Window.orderBy("id")),
        all: col("wall").collectList().over(),
        day: col("wall").dateTrunc("day"),
        mixed: col("wall")
          .lag(1, { default: col("instant") })
          .over(Window.orderBy("id")),
        text: col("wall").cast("string"),
      })
      .writeParquet(path);
    expect(await typesAt(path)).toEqual({
      id: "bigint",
      name: "string collate UTF8_LCASE",
      wall: "timestamp_ntz",
      instant: "timestamp",
      before: "timestamp_ntz",
      all: "array<timestamp_ntz>",
      day: "timestamp_ntz",
      mixed: "timestamp",
      text: "string",
    });
    expect(await sql(`SELECT DISTINCT string(wall) AS wall FROM parquet.\`${path}\``)).toEqual([
      { wall: "2024-03-31 02:30:00" },
    ]);
  });

  test("a collated column is compared by code point, and explain() says so", async () => {
    const names = (await engine().table("global_temp.rich")).groupBy("name").agg({ n: count() }).orderBy("name");
    expect(await names.collect()).toEqual([
      { name: "ANN", n: 1 },
      { name: "Ann", n: 1 },
    ]);
    expect(names.explain()).toContain("name has the collation UTF8_LCASE in global_temp.rich");
  });

  test("an error names the user's column", async () => {
    const rich = await engine().table("global_temp.rich");
    await expect(rich.select("id", col("holes").alias("gaps")).collect()).rejects.toThrow(/column "gaps", row 0/);
    await expect(rich.select("record").collect()).rejects.toThrow(/"record" cannot be read: a struct/);
  });
});
