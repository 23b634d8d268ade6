import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { buildSync } from "esbuild";
import { col, fromColumns, lit, readCsv, readParquet, rowNumber, Window } from "mullion";
import { duckdbEngine } from "mullion/duckdb";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { planOf } from "../../src/dsl/internal.js";
import type { Engine } from "../../src/engine/options.js";
import { sourceOf } from "../../src/engine/source.js";
import type { Untyped } from "../property/build.js";

const folder = mkdtempSync(join(tmpdir(), "mullion-test-"));
const numbers = (length: number) => fromColumns({ x: Int32Array.from({ length }, (_, row) => row) });
const zeros = fromColumns({ k: new Int32Array(200_000) });
/** Forty billion pairs. */
const endless = zeros.join(zeros, { on: ["k"] }).agg({ n: col("k").sum() });

let engine: Engine;
beforeAll(async () => {
  engine = await duckdbEngine();
});
afterAll(async () => {
  await engine.close();
  rmSync(folder, { recursive: true });
});

async function writeWithDuckdb(select: string, path: string) {
  mkdirSync(join(folder, path, ".."), { recursive: true });
  const instance = await DuckDBInstance.create();
  await (await instance.connect()).run(`COPY (${select}) TO '${join(folder, path)}' (FORMAT parquet)`);
  instance.closeSync();
  return join(folder, path);
}

/** The frame, with a source that fails if its rows are read into this process. */
function inPlaceOnly(frame: Untyped) {
  sourceOf(planOf(frame).source).load = () => Promise.reject(new Error("The source was loaded."));
  return frame;
}

describe("results", () => {
  test("stream in order, several at once", async () => {
    const read = async (factor: number) => {
      const values = [];
      for await (const { y } of numbers(5000).withColumn("y", col("x").mul(factor)).rows({ engine })) values.push(y);
      return values;
    };
    const expected = [2, 3].map((factor) => Array.from({ length: 5000 }, (_, row) => row * factor));
    expect(await Promise.all([read(2), read(3)])).toEqual(expected);
  });

  test("can come from a file that DuckDB does not read", async () => {
    const frame = await readCsv(new TextEncoder().encode("a;b\n1;x\n2;y\n"), { delimiter: ";" });
    expect(await frame.select("b").collect({ engine })).toEqual([{ b: "x" }, { b: "y" }]);
  });
});

describe("Parquet", () => {
  test("is scanned in place, with its folders' values and in row order", async () => {
    await writeWithDuckdb(
      "SELECT (i % 3)::INT AS k, (i / 4)::FLOAT AS v FROM range(9) t(i)",
      "parts[1]*/day=2024-01-01/a.parquet",
    );
    await writeWithDuckdb(
      "SELECT (i / 8)::FLOAT AS v, (i % 2)::INT AS k FROM range(5) t(i)",
      "parts[1]*/day=2024-01-02/a.parquet",
    );
    const query = (frame: Untyped) => frame.withColumn("n", rowNumber().over(Window.orderBy("k")));
    const open = () => readParquet(join(folder, "parts[1]*"));
    expect(await query(inPlaceOnly(await open())).collect({ engine })).toEqual(await query(await open()).collect());
  });

  test("names the column and row of a null that the schema forbids", async () => {
    const path = await writeWithDuckdb("SELECT nullif(i, 3) AS x FROM range(5) t(i)", "nulls.parquet");
    const run = async () =>
      (await readParquet(path, { schema: { x: "int" } })).agg({ n: col("x").sum() }).collect({ engine });
    await expect(run()).rejects.toMatchObject({ code: "INVALID_VALUE", message: expect.stringMatching(/"x", row 3/) });
  });

  test("keeps apart names that differ only in case", async () => {
    const path = join(folder, "case.parquet");
    await fromColumns({ A: [1], a: [2], file_row_number: [3] }).writeParquet(path);
    expect(await (await readParquet(path)).drop("A").collect({ engine })).toEqual([{ a: 2, file_row_number: 3 }]);
  });

  test("a failure in the last row is an error, not a short result", async () => {
    const path = await writeWithDuckdb("SELECT 299999 - i AS x FROM range(300000) t(i)", "long.parquet");
    const frame = (await readParquet(path)).withColumn("y", lit(1).div(col("x")));
    await expect(frame.collect({ engine })).rejects.toMatchObject({ code: "DIVISION_BY_ZERO" });
  });
});

describe("stopping", () => {
  test("a signal stops a running query, and the engine goes on", async () => {
    await expect(endless.collect({ engine, signal: AbortSignal.timeout(400) })).rejects.toMatchObject({
      code: "ABORTED",
    });
    expect(await numbers(3).count({ engine })).toBe(3);
  });

  test("close() ends its queries and removes its folder", async () => {
    const tempDirectory = mkdtempSync(join(folder, "spill-"));
    const own = await duckdbEngine({ tempDirectory });
    const rows = numbers(10_000).rows({ engine: own })[Symbol.asyncIterator]();
    await rows.next();
    const running = expect(endless.collect({ engine: own })).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
    expect(readdirSync(tempDirectory)).toHaveLength(1);
    await Promise.all([own.close(), own.close(), running]);
    expect(readdirSync(tempDirectory)).toEqual([]);
    const drain = async () => {
      while (!(await rows.next()).done);
    };
    await expect(drain()).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
  });
});

test.each([
  [{ memoryLimit: 100 }, "INVALID_ARGUMENT"],
  [{ memorylimit: "1GB" }, "INVALID_ARGUMENT"],
  [{ threads: 0 }, "INVALID_ARGUMENT"],
  [{ tempDirectory: "/no/such/folder" }, "FILE_ACCESS"],
])("the options %j are refused", async (options, code) => {
  await expect(duckdbEngine(options as Untyped)).rejects.toMatchObject({ code });
});

test("a missing driver gives the install command, and the core needs none", () => {
  const contents = `
    import { fromRows } from "./src/index.ts";
    import { duckdbEngine } from "./src/duckdb/index.ts";
    import { sparkEngine } from "./src/spark/index.ts";
    console.log(fromRows([{ x: 1 }]).toSql({ dialect: "duckdb", table: "t" }));
    for (const start of [duckdbEngine, () => sparkEngine({ url: "sc://127.0.0.1" })]) {
      await start().catch((error) => console.log(error.code, error.message));
    }`;
  const outfile = join(folder, "bare.mjs");
  const external = ["@duckdb/*", "@grpc/*", "@bufbuild/*"];
  buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    format: "esm",
    platform: "node",
    external,
    outfile,
  });
  const output = execFileSync(process.execPath, [outfile], { encoding: "utf8" });
  expect(output).toContain('SELECT "x"');
  expect(output).toMatch(/MISSING_DRIVER .*npm install @duckdb\/node-api\n/);
  expect(output).toMatch(/MISSING_DRIVER .*npm install @grpc\/grpc-js @bufbuild\/protobuf\n/);
});
