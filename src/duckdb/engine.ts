import type { DuckDBInstance } from "@duckdb/node-api";
import { fail } from "../../plan/errors.js";
import type { Plan } from "../../plan/logical.js";
import { throwIfAborted } from "../engine/control.js";
import type { Engine, RunOptions } from "../engine/options.js";
import type { Table } from "../engine/table.js";
import { costNotes } from "../sql/costs.js";
import { DUCKDB } from "../sql/duckdb.js";
import { withoutObjectColumns } from "../sql/object-columns.js";
import type { Connection, Driver } from "./driver.js";
import { translateError } from "./errors.js";
import { loadingNotes, runQuery } from "./query.js";

/** An interrupt between two statements is forgotten, so it is sent again until the query ends. */
const INTERRUPT_MILLIS = 20;

/** Each query has a connection of its own, so that several can stream at once. */
export function openEngine(instance: DuckDBInstance, driver: Driver, cleanUp: () => Promise<void>): Engine {
  const closing = new AbortController();
  /** For each open connection, its work in progress. */
  const busy = new Map<Connection, Promise<unknown>>();
  /** Closing the database under a connection that is still opening crashes the process. */
  let connecting = Promise.resolve();
  let closed: Promise<void> | undefined;

  function checkOpen(signal: AbortSignal | undefined): void {
    throwIfAborted(signal);
    if (closing.signal.aborted)
      fail("ENGINE_UNAVAILABLE", "This DuckDB engine is closed. Make another with duckdbEngine().");
  }

  /** Waits for `work`, but not beyond an abort: DuckDB looks for an interrupt only between chunks. */
  function attend<T>(work: Promise<T>, connection: Connection, signal: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      const timer = setInterval(() => {
        if (!signal.aborted) return;
        connection.interrupt();
        reject(signal.reason);
      }, INTERRUPT_MILLIS);
      busy.set(
        connection,
        work.then(resolve, reject).finally(() => clearInterval(timer)),
      );
    });
  }

  function connect(): Promise<Connection> {
    const opened = instance.connect().then((connection) => {
      busy.set(connection, Promise.resolve());
      return connection;
    });
    connecting = Promise.allSettled([connecting, opened]).then(() => {});
    return opened;
  }

  async function disconnect(connection: Connection): Promise<void> {
    await busy.get(connection);
    if (busy.delete(connection)) connection.closeSync();
  }

  async function* execute(plan: Plan, options: RunOptions): AsyncGenerator<Table> {
    checkOpen(options.signal);
    const signal = AbortSignal.any([closing.signal, ...(options.signal ? [options.signal] : [])]);
    const connection = await connect();
    try {
      checkOpen(options.signal);
      await attend(connection.run("SET TimeZone = 'UTC'; SET Calendar = 'gregorian'"), connection, signal);
      const batches = runQuery(withoutObjectColumns(plan, "DuckDB"), connection, driver, { ...options, signal });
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
      void disconnect(connection);
    }
  }

  async function shutDown(): Promise<void> {
    closing.abort();
    await connecting;
    await Promise.all([...busy.keys()].map(disconnect));
    instance.closeSync();
    await cleanUp();
  }

  return {
    name: "duckdb",
    execute,
    notes: (plan) => [...costNotes(plan, DUCKDB), ...loadingNotes(plan)],
    close: () => (closed ??= shutDown()),
  };
}
