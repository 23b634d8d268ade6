import { isOpen } from "../../plan/analyzer/open-frames.js";
import { fail } from "../../plan/errors.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import type { Field } from "../../plan/types.js";
import type { RunOptions } from "../engine/options.js";
import { engineFor, runPlan, streamPlan } from "../engine/run.js";
import { asLimit } from "../engine/runtime/machine.js";
import { pauseIfDue } from "../engine/runtime/slices.js";
import { compactTable, concatTables, sliceTable, type Table } from "../engine/table.js";

/** A query's rows, for a writer. */
export interface Result {
  readonly fields: readonly Field[];
  /**
   * Runs the query, and gives what `encode` makes of each batch of its rows, in order. A batch has up to `rows` rows, and
   * is halved while it `isTooLarge`. The next one is being encoded while the caller writes this one.
   */
  encoded<Output>(
    rows: number,
    isTooLarge: (batch: Table) => boolean,
    encode: (batch: Table) => Promise<Output>,
  ): AsyncIterable<Output>;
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

function* halves(batch: Table, isTooLarge: (batch: Table) => boolean): Iterable<Table> {
  const half = batch.rowCount >> 1;
  if (half === 0 || !isTooLarge(batch)) yield batch;
  else
    for (const [start, end] of [
      [0, half],
      [half, batch.rowCount],
    ])
      yield* halves(sliceTable(batch, start, end), isTooLarge);
}

export function resultOf(plan: Plan, options: RunOptions): Result {
  const fields = outputFields(plan);
  if (fields.length === 0 && !isOpen(plan))
    fail("INVALID_ARGUMENT", "A frame with no columns cannot be written. Keep at least one.");
  async function* tables(): AsyncIterable<Table> {
    if (!engineFor(plan, options)) yield await runPlan(plan, options);
    else for await (const table of streamPlan(plan, options)) yield compactTable(table);
  }
  return {
    fields,
    async *encoded(rows, isTooLarge, encode) {
      const started: { output: ReturnType<typeof encode>; done: number }[] = [];
      async function* finishing(count: number): AsyncIterable<Awaited<ReturnType<typeof encode>>> {
        for (const { output, done } of started.splice(0, count)) {
          yield await output.catch(asLimit);
          options.onProgress?.({ phase: "write", done, total: null });
        }
      }
      let done = 0;
      for await (const whole of evenBatches(tables(), fields, rows)) {
        for (const batch of halves(whole, isTooLarge)) {
          await pauseIfDue(options.signal);
          done += batch.rowCount;
          const output = encode(batch);
          // Its failure is reported when its turn comes.
          output.catch(() => {});
          yield* finishing(started.push({ output, done }) - 1);
        }
      }
      yield* finishing(started.length);
    },
  };
}

/** For the formats whose columns all have one of Mullion's own types. */
export function checkStorable(fields: readonly Field[], place: string): void {
  for (const { name, type } of fields) {
    if (type.kind !== "object") continue;
    const problem = `${place} cannot store the column ${JSON.stringify(name)}, which is an object because ${type.reason}.`;
    fail("UNSUPPORTED", `${problem} Take its fields with getField(), leave it out with drop(), or use writeJson().`);
  }
}
