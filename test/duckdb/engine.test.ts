import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { col, fromColumns, readCsv } from "mullion";
import { duckdbEngine } from "mullion/duckdb";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import type { Engine } from "../../src/engine/options.js";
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
