import { isOpen } from "../../plan/analyzer/open-frames.js";
import { fail } from "../../plan/errors.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import type { Field } from "../../plan/types.js";
import { nextTurn, throwIfAborted } from "../engine/control.js";
import type { RunOptions } from "../engine/options.js";
import { streamPlan } from "../engine/run.js";
import { concatTables, sliceTable, type Table } from "../engine/table.js";

/** A query's rows, for a writer. */
export interface Result {
  readonly fields: readonly Field[];
  /** Runs the query. Each batch but the last has `rows` rows, and none is empty. */
  batches(rows: number): AsyncIterable<Table>;
}

async function* evenBatches(
  tables: AsyncIterable<Table>,
  fields: readonly Field[],
  rows: number,
): AsyncIterable<Table> {
  let parts: Table[] = [];
  let held = 0;
  for await (const table of tables) {
    for (let start = 0; start < table.rowCount; ) {
      const part = sliceTable(table, start, start + rows - held);
      parts.push(part);
      start += part.rowCount;
      held += part.rowCount;
      if (held < rows) continue;
      yield concatTables(fields, parts);
      [parts, held] = [[], 0];
    }
  }
  if (held > 0) yield concatTables(fields, parts);
}

export function resultOf(plan: Plan, options: RunOptions): Result {
  const fields = outputFields(plan);
  if (fields.length === 0 && !isOpen(plan))
    fail("INVALID_ARGUMENT", "A frame with no columns cannot be written. Keep at least one.");
  async function* batches(rows: number): AsyncIterable<Table> {
    let done = 0;
    for await (const batch of evenBatches(streamPlan(plan, options), fields, rows)) {
      yield batch;
      done += batch.rowCount;
      options.onProgress?.({ phase: "write", done, total: null });
      await nextTurn();
      throwIfAborted(options.signal);
    }
  }
  return { fields, batches };
}

/** For the formats whose columns all have one of Mullion's own types. */
export function checkStorable(fields: readonly Field[], place: string): void {
  for (const { name, type } of fields) {
    if (type.kind !== "object") continue;
    const problem = `${place} cannot store the column ${JSON.stringify(name)}, which is an object because ${type.reason}.`;
    fail("UNSUPPORTED", `${problem} Take its fields with getField(), leave it out with drop(), or use writeJson().`);
  }
}
