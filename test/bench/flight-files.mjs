import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";

export const FLIGHTS = fileURLToPath(
  new URL("../../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url),
);

export const sqlText = (text) => `'${text.replaceAll("'", "''")}'`;

/** Calls `work` with the path of the flights as CSV, and a DuckDB connection. */
export async function withFlightsCsv(work) {
  const folder = mkdtempSync(join(tmpdir(), "mullion-bench-"));
  const instance = await DuckDBInstance.create();
  const duckdb = await instance.connect();
  try {
    const csv = join(folder, "flights.csv");
    await duckdb.run(`copy (from ${sqlText(FLIGHTS)}) to ${sqlText(csv)}`);
    return await work(csv, duckdb);
  } finally {
    duckdb.closeSync();
    instance.closeSync();
    rmSync(folder, { recursive: true });
  }
}
