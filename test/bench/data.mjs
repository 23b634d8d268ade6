// The tables of the benchmark. DuckDB makes each, and the other engines load it from a Parquet file.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { DuckDBInstance } from "@duckdb/node-api";
import { readParquet } from "../../dist/src/index.js";

const FLIGHTS = fileURLToPath(new URL("../../node_modules/vega-datasets/data/flights-3m.parquet", import.meta.url));
export const AIRPORTS = ["origin", "destination"];
export const quoted = (text) => `'${text.replaceAll("'", "''")}'`;
const folder = mkdtempSync(join(tmpdir(), "mullion-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true, force: true }));

export const duckdb = await (await DuckDBInstance.create()).connect();
export const scalar = async (sql) => Number((await duckdb.runAndReadAll(sql)).getRows()[0][0]);

await duckdb.run(`
  create table shuffled as
  select date, delay::integer as delay, distance::integer as distance, origin, destination
  from read_parquet(${quoted(FLIGHTS)}, file_row_number = true) order by hash(file_row_number);
  create type airport as enum (select distinct unnest([origin, destination]) from shuffled order by 1);`);

/** As published: by time, with the airports interleaved. */
export const FLIGHTS_IN_FILE_ORDER = `select date, delay::integer as delay, origin from read_parquet(${quoted(FLIGHTS)})`;

/** SQL for 64 random bits that depend only on `n` and `salt`. With one hash alone, two salts would give related bits. */
export const noise = (n, salt) => `hash(hash(${n}, ${salt}))`;
export const uniform = (n, salt) => `(${noise(n, salt)} / pow(2, 64))`;

/** Makes `select` the DuckDB table `name`, a Parquet file and a Mullion frame. */
export async function loadAs(name, select) {
  const path = join(folder, `${name}.parquet`);
  await duckdb.run(`create or replace table ${name} as ${select}; copy ${name} to ${quoted(path)};`);
  return { path, frame: await (await readParquet(path)).cache() };
}

/**
 * Also makes `codedName`, the same table with the airports as an enum, which is DuckDB's counterpart of a dictionary.
 * Queries may use whichever is quicker.
 */
export async function loadCoded(name, codedName, select) {
  const loaded = await loadAs(name, select);
  const airports = AIRPORTS.filter((key) => key in loaded.frame.schema).map((key) => `${key}::airport as ${key}`);
  await duckdb.run(
    `create or replace table ${codedName} as select * ${airports.length ? `replace (${airports})` : ""} from ${name}`,
  );
  return loaded;
}

export const load = (select) => loadCoded("t", "coded", select);

/** `copies` times the flights, each copy a little later, still shuffled. */
export const flightsTimes = (copies) =>
  `select date + to_seconds(copy) as date, delay, origin from shuffled, range(${copies}) copies(copy) order by hash(shuffled.rowid, copy)`;
