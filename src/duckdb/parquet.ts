// Parquet files are scanned where they lie, each by a SELECT of its own, since their stored types may differ.
import { type Field, schemaWord } from "../../plan/types.js";
import type { Cell } from "../../plan/values/cell.js";
import type { ParquetFile } from "../engine/source.js";
import { DUCKDB } from "../sql/duckdb.js";
import { literalSql } from "../sql/expressions.js";
import { POSITION, selectInputs } from "../sql/transfer.js";
import type { Connection } from "./driver.js";
import { NULL_MARK } from "./errors.js";

const ROW = "file_row_number";
const ROWS_PER_FILE = 2n ** 40n;

/** DuckDB takes every path for a pattern. */
const readerSql = ({ path }: ParquetFile): string =>
  `read_parquet(${DUCKDB.string(path.replace(/[*?[]/g, "[$&]"))}, hive_partitioning = false)`;

/** DuckDB ignores case in names, and renames the later of two that differ only in that. */
async function keepsNames(file: ParquetFile, fields: readonly Field[], connection: Connection): Promise<boolean> {
  const names = (await connection.run(`SELECT * FROM ${readerSql(file)} LIMIT 0`)).columnNames();
  const isFound = ({ name }: Field): boolean =>
    file.folderValues.has(name) || names.includes(file.storedNames.get(name) ?? name);
  return fields.every(isFound) && !names.some((name) => name.toLowerCase() === ROW);
}

function columnSql(file: ParquetFile, { name, type, nullable }: Field): string {
  const sql = file.folderValues.has(name)
    ? literalSql(file.folderValues.get(name) as Cell, type, DUCKDB)
    : DUCKDB.identifier(file.storedNames.get(name) ?? name);
  if (nullable) return sql;
  const place = DUCKDB.string(`${NULL_MARK}${file.path}, column ${JSON.stringify(name)}, row `);
  const advice = DUCKDB.string(` (from 0) is null. Write "${schemaWord({ type, nullable: true })}" to allow null.`);
  return `coalesce(${sql}, error(${place} || ${ROW} || ${advice}))`;
}

/** What follows FROM for the files' rows; undefined if DuckDB cannot tell their columns apart. */
export async function parquetScan(
  files: readonly ParquetFile[],
  fields: readonly Field[],
  connection: Connection,
): Promise<string | undefined> {
  for (const file of files) if (!(await keepsNames(file, fields, connection))) return undefined;
  const selects = files.map((file, index) => {
    const columns = selectInputs(fields, DUCKDB, (field) => columnSql(file, field));
    const position = `${BigInt(index) * ROWS_PER_FILE} + ${ROW} AS ${POSITION}`;
    return `SELECT ${[...columns, position].join(", ")} FROM ${readerSql(file)} AS file`;
  });
  return files.length > 0 ? `(${selects.join(" UNION ALL ")})` : undefined;
}
