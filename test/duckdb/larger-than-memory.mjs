// Usage, after a build: node test/duckdb/larger-than-memory.mjs ROWS MEGABYTES
// Runs a window query on a Parquet file under a memory limit, and checks every row of its result.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { col, readParquet, rowNumber, Window } from "mullion";
import { duckdbEngine } from "mullion/duckdb";

const [rows, megabytes] = process.argv.slice(2).map(Number);
const KEYS = 1000;
const NOISE = ["a", "b", "c", "d", "e", "f"];
const folder = mkdtempSync(join(tmpdir(), "mullion-large-"));
const path = join(folder, "input.parquet");
const inMegabytes = (bytes) => Math.round(bytes / 1e6);

// In a process of its own, so that its memory is not counted.
const select = `SELECT i AS id, i % ${KEYS} AS key, ${NOISE.map((name) => `random() AS ${name}`)} FROM range(${rows}) t(i)`;
const write = `const { DuckDBInstance } = await import("@duckdb/node-api");
  await (await (await DuckDBInstance.create()).connect()).run(process.argv[1]);`;
execFileSync(process.execPath, ["--input-type=module", "-e", write, `COPY (${select}) TO '${path}'`]);

const schema = { id: "int", key: "int", ...Object.fromEntries(NOISE.map((name) => [name, "double"])) };
const w = Window.partitionBy("key").orderBy(col("id").desc());
const report = (await readParquet(path, { schema })).withColumns({
  place: rowNumber().over(w),
  next: col("id").lag().over(w),
});

const engine = await duckdbEngine({ memoryLimit: `${megabytes}MB`, tempDirectory: folder, threads: 2 });
const spillFolder = join(
  folder,
  readdirSync(folder).find((name) => name !== "input.parquet"),
);
const sizeOf = (name) => statSync(join(spillFolder, name), { throwIfNoEntry: false })?.size ?? 0;
let spilled = 0;
const watch = setInterval(() => {
  spilled = Math.max(
    spilled,
    readdirSync(spillFolder).reduce((total, name) => total + sizeOf(name), 0),
  );
}, 50);

const started = performance.now();
let correct = 0;
try {
  for await (const { id, place, next } of report.rows({ engine })) {
    const isRight =
      id === correct && place === Math.ceil((rows - id) / KEYS) && next === (id + KEYS < rows ? id + KEYS : null);
    if (!isRight) throw new Error(`Row ${correct} is wrong.`);
    correct++;
  }
  if (correct !== rows) throw new Error(`Got ${correct} rows, want ${rows}.`);
  const seconds = Math.round((performance.now() - started) / 100) / 10;
  const sizes = { file: statSync(path).size, spilled, peakMemory: process.resourceUsage().maxRSS * 1024 };
  const shown = Object.entries(sizes).map(([name, bytes]) => [`${name}Megabytes`, inMegabytes(bytes)]);
  console.log(JSON.stringify({ correct, seconds, ...Object.fromEntries(shown) }));
} finally {
  clearInterval(watch);
  await engine.close();
  rmSync(folder, { recursive: true });
}
