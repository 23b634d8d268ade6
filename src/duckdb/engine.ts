import type { DuckDBInstance } from "@duckdb/node-api";
import { fail } from "../../plan/errors.js";
import type { Plan } from "../../plan/logical.js";
import { throwIfAborted } from "../engine/control.js";
import type { Engine, RunOptions } from "../engine/options.js";
import type { Table } from "../engine/table.js";
import type { Connection, Driver } from "./driver.js";
import { translateError } from "./errors.js";
import { runQuery } from "./query.js";

/** An interrupt between two statements is forgotten, so it is sent again until the query ends. */
const INTERRUPT_MILLIS = 20;

/** Each query has a connection of its own, so that several can stream at once. */
export function openEngine(instance: DuckDBInstance, driver: Driver, cleanUp: () => Promise<void>): Engine {
  const closing = new AbortController();
  /** For each open connection, its work in progress. */
  const busy = new Map<Connection, Promise<unknown>>();
  let closed: Promise<void> | undefined;

  function checkOpen(signal: AbortSignal | undefined): void {
    throwIfAborted(signal);
    if (closing.signal.aborted)
      fail("ENGINE_UNAVAILABLE", "This DuckDB engine is closed. Make another with duckdbEngine().");
  }

  /** Waits for `work`, interrupting it once the query is aborted or the engine closed. */
  async function attend<T>(work: Promise<T>, connection: Connection, signal: AbortSignal): Promise<T> {
    const timer = setInterval(() => signal.aborted && connection.interrupt(), INTERRUPT_MILLIS);
    const attended = work.finally(() => clearInterval(timer));
    busy.set(connection, attended);
    return attended;
  }

  async function* execute(plan: Plan, options: RunOptions): AsyncGenerator<Table> {
    checkOpen(options.signal);
    const signal = AbortSignal.any([closing.signal, ...(options.signal ? [options.signal] : [])]);
    const connection = await instance.connect();
    try {
      await attend(connection.run("SET TimeZone = 'UTC'; SET Calendar = 'gregorian'"), connection, signal);
      const batches = runQuery(plan, connection, driver, { ...options, signal });
      for (;;) {
        checkOpen(options.signal);
        const { done, value } = await attend(batches.next(), connection, signal);
        if (done) return;
        yield value;
      }
    } catch (error) {
      checkOpen(options.signal);
      throw translateError(error);
    } finally {
      busy.delete(connection);
      connection.closeSync();
    }
  }

  async function shutDown(): Promise<void> {
    closing.abort();
    await Promise.allSettled(busy.values());
    for (const connection of busy.keys()) connection.closeSync();
    instance.closeSync();
    await cleanUp();
  }

  return { name: "duckdb", execute, close: () => (closed ??= shutDown()) };
}
