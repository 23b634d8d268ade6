// Loads the 3M flights of vega-datasets into memory, as CSV and as Parquet, in Mullion and in DuckDB.
// Run alone with `node test/bench/files.mjs` after `npm run build`.
import { fileURLToPath } from "node:url";
import { readCsv, readParquet } from "../../dist/src/index.js";
import { FLIGHTS, sqlText, withFlightsCsv } from "./flight-files.mjs";
import { isChosen } from "./options.mjs";
import { race, within } from "./timing.mjs";

/** Rows of `{ name, mullion, duckdb }`, in median milliseconds. Both sides infer the types and keep every column. */
export function measureFiles(runs = 5) {
  return withFlightsCsv(async (csv, connection) => {
    const rows = [];
    for (const [name, path, read] of [
      ["load CSV", csv, readCsv],
      ["load Parquet", FLIGHTS, readParquet],
    ].filter(([name]) => isChosen(name))) {
      const mullion = async () => (await (await read(path)).cache()).count();
      const duckdb = async () => {
        await connection.run(`create or replace table flights as from ${sqlText(path)}`);
        return (await connection.runAndReadAll("select count(*) from flights")).getRows()[0][0];
      };
      const check = within(3e6, 0, name);
      const times = await race({ mullion: { ways: [mullion], check }, duckdb: { ways: [duckdb], check } }, runs);
      rows.push({ name, ...times });
    }
    return rows;
  });
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const rows = await measureFiles();
  for (const { name, mullion, duckdb } of rows) {
    console.log(
      `${name}: ${Math.round(mullion)} ms, DuckDB ${Math.round(duckdb)} ms, ratio ${(mullion / duckdb).toFixed(2)}`,
    );
  }
}
