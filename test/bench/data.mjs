// The tables of the benchmark. DuckDB makes each, and the other engines load it from a Parquet file.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { readParquet } from "../../dist/src/index.js";

const FLIGHTS = fileURLToPath(new URL("../../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url));
const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
const folder = mkdtempSync(join(tmpdir(), "mullion-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const duckdb = await (await DuckDBInstance.create()).connect();
export const scalar = async (sql) => Number((await duckdb.runAndReadAll(sql)).getRows()[0][0]);

await duckdb.run(`
  create table shuffled as
  select date, delay::integer as delay, distance::integer as distance, origin, destination
  from read_parquet(${quoted(FLIGHTS)}, file_row_number = true) order by hash(file_row_number);
  create type airport as enum (select distinct unnest([origin, destination]) from shuffled order by 1);`);

/**
 * Makes `select` the DuckDB table `t` and a Mullion frame. `coded` is the same table with the airports as an enum,
 * which is DuckDB's counterpart of a dictionary; queries may use whichever is quicker.
 */
export async function load(select) {
  const path = join(folder, "table.parquet");
  await duckdb.run(`create or replace table t as ${select}; copy t to ${quoted(path)};`);
  const { origin, destination } = (await readParquet(path)).schema;
  const airports = [origin && "origin::airport as origin", destination && "destination::airport as destination"].filter(
    Boolean,
  );
  await duckdb.run(
    `create or replace table coded as select * ${airports.length ? `replace (${airports})` : ""} from t`,
  );
  return { path, frame: await (await readParquet(path)).cache() };
}

/** `copies` times the flights, each copy a little later, still shuffled. */
export const flightsTimes = (copies) =>
  `select date + to_seconds(copy) as date, delay, origin from shuffled, range(${copies}) copies(copy) order by hash(shuffled.rowid, copy)`;
