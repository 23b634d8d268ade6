import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { readArrow, readJson, readParquet } from "mullion";
import { duckdbEngine } from "mullion/duckdb";
import { describe, expect, test } from "vitest";
import { parsePandas } from "../../src/io/columns/pandas.js";
import { bytesOf, columnV, expectRefusal, fixture, inChunksOf, notesOf, scratch, utc } from "./support.js";

const json = (content: string, options?) => readJson(bytesOf(content), options);
const yearsOf = async (frame, options?) => (await (await frame).select("year").toColumns(options)).year;

describe.each([
  ["pandas.parquet", readParquet],
  ["pandas.feather", readArrow],
])("%s", (name, read) => {
  test("has its named range index as a last column", async () => {
    expect(Object.entries((await read(fixture(name))).schema).at(-1)).toEqual(["year", "int"]);
    expect(await yearsOf(read(fixture(name)))).toEqual([2024, 2022, 2020]);
    expect(await yearsOf(read(fixture(name), { schema: { year: "bigint" } }))).toEqual([2024n, 2022n, 2020n]);
    await expectRefusal(read(fixture(name), { schema: { year: "date" } }), "TYPE_MISMATCH", /"year".*is int/);
  });

  test("says what a period counts, unless the column is left out", async () => {
    const period = expect.stringMatching(/"month" holds pandas periods of frequency M.*1970/);
    expect(await notesOf(read, fixture(name))).toContainEqual(period);
    expect(await notesOf(read, fixture(name), { schema: { v: "int" } })).not.toContainEqual(period);
  });
});

test("an engine that scans Parquet itself gets the index too", async () => {
  const engine = await duckdbEngine();
  try {
    expect(await yearsOf(readParquet(fixture("pandas.parquet")), { engine })).toEqual([2024, 2022, 2020]);
  } finally {
    await engine.close();
  }
});

test("an index that no longer matches the rows is reported, not invented", async () => {
  const path = fixture("pandas-sliced.parquet");
  expect(await (await readParquet(path)).collect()).toEqual([{ v: 2 }, { v: 3 }]);
  expect(await notesOf(readParquet, path)).toEqual([expect.stringMatching(/Skipped the pandas index "year"/)]);
});

test.each([
  ["pandas.parquet", "milliseconds"],
  ["polars-duration.parquet", "microseconds"],
])("a duration in %s is reported with its unit", async (name, unit) => {
  expect(await notesOf(readParquet, fixture(name))).toContain(
    `Column "took" holds durations, read as numbers of ${unit}.`,
  );
});

describe("a folder", () => {
  const folderOf = (...names: string[]) => {
    const { saved } = scratch();
    return dirname(names.map((name, part) => saved(`${part}.parquet`, readFileSync(fixture(name))))[0]);
  };
  const twice = folderOf("pandas.parquet", "pandas.parquet");
  const mixed = folderOf("pandas.parquet", "polars-duration.parquet");

  test("has the index of each part", async () => {
    expect(await yearsOf(readParquet(twice))).toEqual([2024, 2022, 2020, 2024, 2022, 2020]);
  });

  test("does not join durations of different units", async () => {
    const frame = await readParquet(mixed);
    await expectRefusal(frame.toColumns(), "UNSUPPORTED", /"took".*milliseconds in some files.*microseconds/);
    await expectRefusal(readParquet(mixed, { schema: { took: "int" } }), "UNSUPPORTED", /"took"/);
    expect((await frame.select("v").toColumns()).v).toEqual([1, 2, 3, null]);
  });
});

test.each([
  "{",
  "7",
  '{"index_columns":[null,"a",{"kind":"range","name":null,"start":0,"stop":2,"step":1}],"columns":{}}',
  '{"index_columns":[{"kind":"range","name":"i","start":0,"stop":2,"step":0}],"columns":[{}]}',
])("the metadata %s adds nothing", (metadata) => {
  expect(parsePandas(metadata)).toEqual({ index: undefined, counts: new Map() });
});

describe("to_json()", () => {
  const BY_COLUMN = '{"store":{"0":"A","1":null},"v":{"0":1705276800000,"1":9007199254740993},"l":{"0":[1],"1":[]}}';

  test("with its defaults is read as the table that it was", async () => {
    const rows = [
      { store: "A", v: 1705276800000n, l: [1] },
      { store: null, v: 9007199254740993n, l: [] },
    ];
    expect(await (await json(BY_COLUMN)).collect()).toEqual(rows);
    expect(await (await inChunksOf(3, () => json(BY_COLUMN))).collect()).toEqual(rows);
    expect(await (await json(BY_COLUMN, { schema: { store: "string?", tip: "int?" } })).collect()).toEqual([
      { store: "A", tip: null },
      { store: null, tip: null },
    ]);
    expect(await notesOf(json, BY_COLUMN)).toEqual([expect.stringMatching(/as pandas writes/)]);
    const dates = json('{"v":{"0":1705276800000}}', { types: { v: "date" }, dateFormat: "epochMillis" });
    expect(await columnV(dates)).toEqual(["date", [utc("2024-01-15")]]);
  });

  test.each([
    ["a filtered index", '{"v":{"0":10,"2":20}}'],
    ["an index of dates", '{"v":{"2024-01-15T00:00:00.000":10}}'],
    ["an index of names", '{"u":{"A":1,"B":2},"v":{"A":10,"B":20}}'],
    ["no rows", '{"u":{},"v":{}}'],
    ["orient=index", '{"0":{"v":10},"1":{"v":20}}'],
    ["orient=index and one row", '{"0":{"v":10}}'],
    ["orient=split", '{"columns":["v"],"index":[0,1],"data":[[10],[20]]}'],
    ["orient=split and no index", '{"columns":["v"],"data":[[10],[20]]}'],
    ["orient=table", '{"schema":{"fields":[]},"data":[{"v":10}]}'],
    ["a series", '{"0":10,"1":20}'],
  ])("with %s is refused, and is one row inside an array", async (_, content) => {
    await expectRefusal(json(content), "AMBIGUOUS_FILE", /orient="records"/);
    expect(await (await json(`[${content}]`)).count()).toBe(1);
  });

  test("with orient=index is not a row of nulls under a schema", async () => {
    await expectRefusal(json('{"A":{"v":10},"B":{"v":20}}', { schema: { v: "int?" } }), "AMBIGUOUS_FILE", /orient/);
  });

  test.each([
    ['{"user":{"name":"A"}}', {}],
    ['{"user":{"name":"A"},"place":{"city":"B"}}', {}],
    ['{"user":{"name":"A"},"place":{"city":"B"}}', { schema: { user: "string" } }],
    ['{"id":1,"v":{"0":10}}', {}],
    ["{}", {}],
  ])("is not seen in the row %s", async (content, options) => {
    expect(await (await json(content, options)).count()).toBe(1);
    expect(await notesOf(json, content, options)).not.toContainEqual(expect.stringMatching(/pandas/));
  });
});
