import { type Control, nextTurn, throwIfAborted } from "../engine/control.js";
import type { Table } from "../engine/table.js";
import { cellAt } from "../engine/vector/vector.js";
import { DUCKDB } from "../sql/duckdb.js";
import type { Connection, Driver } from "./driver.js";
import { writerOf } from "./values.js";

/** The most rows that a DuckDB data chunk holds. */
const CHUNK_ROWS = 2048;
const ROWS_PER_TURN = CHUNK_ROWS * 32;

/** Copies rows into a temporary table, which goes when the connection closes. */
export async function upload(
  table: Table,
  name: string,
  connection: Connection,
  driver: Driver,
  { signal }: Control,
): Promise<void> {
  const { fields, vectors, rowCount } = table;
  const columns = fields.map((field) => `${field.name} ${DUCKDB.type(field.type)}`);
  await connection.run(`CREATE TEMP TABLE ${name} (${columns.join(", ")})`);
  const appender = await connection.createAppender(name, "main", "temp");
  try {
    const types = fields.map((_, index) => appender.columnType(index));
    const writers = fields.map(({ type }) => writerOf(type, driver));
    for (let start = 0; start < rowCount; start += CHUNK_ROWS) {
      if (start > 0 && start % ROWS_PER_TURN === 0) await nextTurn();
      throwIfAborted(signal);
      const length = Math.min(CHUNK_ROWS, rowCount - start);
      const chunk = driver.DuckDBDataChunk.create(types, length);
      for (const [index, vector] of vectors.entries()) {
        const values = Array.from({ length }, (_, row) => {
          const cell = cellAt(vector, start + row);
          return cell === null ? null : writers[index](cell);
        });
        chunk.setColumnValues(index, values);
      }
      appender.appendDataChunk(chunk);
    }
  } finally {
    appender.closeSync();
  }
}
