import { fail } from "../../plan/errors.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import type { Control } from "../engine/control.js";
import { sourceOf } from "../engine/source.js";
import type { Table } from "../engine/table.js";
import { DUCKDB } from "../sql/duckdb.js";
import { checkSupport, engineStatement, type Input, inputsOf, loadInput, POSITION } from "../sql/transfer.js";
import type { Connection, Driver } from "./driver.js";
import { parquetScan } from "./parquet.js";
import { upload } from "./upload.js";
import { keepingByteOrderMark, tableOf } from "./values.js";

async function tableFor(
  input: Input,
  name: string,
  connection: Connection,
  driver: Driver,
  control: Control,
): Promise<string> {
  const { parquetFiles } = sourceOf(input.plan.source);
  const inPlace = parquetFiles && (await parquetScan(parquetFiles, input.fields, connection));
  if (!inPlace) await upload(await loadInput(input, control), name, connection, driver, control);
  return inPlace ?? name;
}

/** The plan's result, a chunk at a time, on a connection that serves nothing else. */
export async function* runQuery(
  plan: Plan,
  connection: Connection,
  driver: Driver,
  control: Control,
): AsyncGenerator<Table> {
  const inputs = inputsOf(plan);
  checkSupport(plan, DUCKDB, inputs);
  const places = [];
  for (const [index, input] of inputs.entries()) {
    places.push({ table: await tableFor(input, `input${index}`, connection, driver, control), position: POSITION });
  }
  const sql = engineStatement(plan, DUCKDB, inputs, places, keepingByteOrderMark);
  const fields = outputFields(plan);
  const result = await connection.stream(sql);
  let done = 0;
  for await (const chunk of result) {
    done += chunk.rowCount;
    control.onProgress?.({ phase: "query", done, total: null });
    yield tableOf(chunk, fields);
  }
  if (result.returnType !== driver.ResultReturnType.INVALID) return;
  // A stream that fails just ends, and keeps its reason to itself. Running the statement to its end gets that out.
  if (!control.signal?.aborted) await connection.run(`SELECT count(COLUMNS(*)) FROM (${sql})`);
  fail(
    "ENGINE_FAILED",
    `DuckDB stopped after ${done} rows of the result. Raise memoryLimit, or free space in its tempDirectory.`,
  );
}
