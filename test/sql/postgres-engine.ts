// PostgreSQL as an engine, for tests: each source goes into a table, and the text of toSql() runs on them.
import { PGlite, types } from "@electric-sql/pglite";
import pg from "pg";
import { MullionError } from "../../plan/errors.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import { type DataType, storableType } from "../../plan/types.js";
import { type Cell, toExact } from "../../plan/values/cell.js";
import { parseDecimal } from "../../plan/values/exact.js";
import { formatCell, parseIsoMoment } from "../../plan/values/text.js";
import type { Engine } from "../../src/engine/options.js";
import { sourceOf } from "../../src/engine/source.js";
import type { Table } from "../../src/engine/table.js";
import { buildVector } from "../../src/engine/vector/build.js";
import { cellAt } from "../../src/engine/vector/vector.js";
import { toSql } from "../../src/sql/index.js";
import { POSTGRES } from "../../src/sql/postgres.js";
import { checkResult, inputsOf } from "../../src/sql/transfer.js";

const asText = (text: string) => text;
const TEXT_TYPES = [types.INT2, types.INT4, types.INT8, types.NUMERIC, types.DATE, types.TIMESTAMP, types.FLOAT8];
/** The ids of arrays of those types, which the driver has no names for. */
const TEXT_ARRAY_TYPES = [1005, 1007, 1016, 1231, 1182, 1115, 1022];
const ARRAY_OF_TEXT = 1009;
const CODES = {
  "22012": "DIVISION_BY_ZERO",
  "22003": "OVERFLOW",
  "22008": "OVERFLOW",
  "22P02": "INVALID_CAST",
  "22007": "INVALID_CAST",
  "22009": "INVALID_CAST",
} as const;

function textOf(cell: Cell, type: DataType): string | null {
  if (cell === null || type.kind !== "list") return cell === null ? null : formatCell(cell, type);
  return `{${(cell as Cell[]).map((item) => `"${formatCell(item, type.element).replace(/["\\]/g, "\\$&")}"`)}}`;
}

function cellOf(value: unknown, type: DataType): Cell {
  if (value === null) return null;
  const text = value as string;
  if (type.kind === "list") return (value as unknown[]).map((item) => cellOf(item, type.element));
  if (type.kind === "int" || type.kind === "bigint") return toExact(BigInt(text));
  if (type.kind === "decimal") return parseDecimal(text, type.scale) as Cell;
  if (type.kind === "double") return Number(text);
  if (type.kind !== "date" && type.kind !== "timestamp") return value as Cell;
  const moment = parseIsoMoment(text);
  if (!moment) throw new MullionError("OVERFLOW", `${text} is outside the years 1 to 9999.`);
  return type.kind === "date" ? moment.day : moment.micros;
}

interface Database {
  query(sql: string, values?: unknown[]): Promise<{ rows: unknown[][]; fields: { name: string }[] }>;
  close(): Promise<void>;
}

async function openPglite(): Promise<Database> {
  const lite = await PGlite.create({ parsers: Object.fromEntries(TEXT_TYPES.map((id) => [id, asText])) });
  return { query: (sql, values) => lite.query(sql, values, { rowMode: "array" }), close: () => lite.close() };
}

async function openServer(connectionString: string): Promise<Database> {
  const client = new pg.Client({ connectionString });
  for (const id of TEXT_TYPES) client.setTypeParser(id, asText);
  for (const id of TEXT_ARRAY_TYPES) client.setTypeParser(id, pg.types.getTypeParser(ARRAY_OF_TEXT));
  await client.connect();
  // Compiling would take far longer than these few rows do.
  await client.query("SET jit = off");
  return { query: (text, values) => client.query({ text, values, rowMode: "array" }), close: () => client.end() };
}

/** On the server that `POSTGRES_URL` names, or else on PGlite. */
export async function postgresEngine(): Promise<Engine & { database(): Database }> {
  const { POSTGRES_URL } = process.env;
  const database = await (POSTGRES_URL ? openServer(POSTGRES_URL) : openPglite());
  // PGlite has the root collation only.
  await database.query(`CREATE COLLATION IF NOT EXISTS "sv-x-icu" (provider = icu, locale = 'sv')`);
  // Nothing may rest on the session's zone, nor on the order in which a table is stored.
  await database.query("SET TimeZone = 'Asia/Kathmandu'");

  async function load({ fields, vectors, rowCount }: Table, name: string) {
    // No collation is code-point order, and neighbours differ in theirs, within a table and between two.
    const collations = name === "t0" ? ["und-x-icu", "sv-x-icu"] : ["sv-x-icu", "und-x-icu"];
    const columns = fields.map(({ name, type }, index) => {
      const collation = POSTGRES.collation(storableType(type)).replace('"C"', `"${collations[index % 2]}"`);
      return `${POSTGRES.identifier(name)} ${POSTGRES.type(type)}${collation}`;
    });
    await database.query(`DROP TABLE IF EXISTS ${name}`);
    await database.query(`CREATE TABLE ${name} (${["row_id INT", ...columns]})`);
    const rows = Array.from({ length: rowCount }, (_, row) => [
      row,
      ...vectors.map((vector) => textOf(cellAt(vector, row), vector.type)),
    ]);
    const values = fields.map(({ type }, index) => `CAST(line->>${index + 1} AS ${POSTGRES.type(type)})`);
    const insert = `INSERT INTO ${name} SELECT ${["CAST(line->>0 AS INT)", ...values]} FROM json_array_elements(CAST(CAST($1 AS TEXT) AS JSON)) AS line`;
    await database.query(insert, [JSON.stringify(rows.reverse())]);
  }

  async function* execute(plan: Plan): AsyncGenerator<Table> {
    const sources = inputsOf(plan).map((input) => sourceOf(input.plan.source));
    const table = sources.map((_, index) => `t${index}`);
    const sql = toSql(plan, { dialect: "postgres", table, rowOrder: "row_id" });
    for (const [index, source] of sources.entries()) await load(source.table as Table, table[index]);
    const { rows } = await database.query(sql).catch((cause) => {
      throw new MullionError(CODES[cause.code as keyof typeof CODES] ?? "ENGINE_FAILED", `${cause.message}\n${sql}`);
    });
    const fields = outputFields(plan);
    const vectors = fields.map((field, index) =>
      checkResult(
        buildVector(storableType(field.type), rows.length, (row) => cellOf(rows[row][index], field.type)),
        field,
      ),
    );
    yield { fields, vectors, rowCount: rows.length };
  }

  // A function, so that a failure which prints the engine does not print all of the database's memory.
  return { name: "duckdb", database: () => database, execute, notes: () => [], close: () => database.close() };
}
