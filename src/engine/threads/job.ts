import { tuning } from "../tuning.js";

/**
 * Work that splits into numbered tasks, which any thread may run in any order. A task writes only its own part of
 * the arrays under `args.out`, and does not depend on what was there, so it can be run again if its thread dies.
 */
export type Routine<Args> = (args: Args, task: number) => void;

export interface Job {
  readonly routine: Routine<never>;
  readonly args: { readonly out: object };
  readonly tasks: number;
  /** How many rows it covers; 0 keeps it on this thread, for arguments that cannot be sent to another. */
  readonly rows: number;
  readonly run: (task: number) => void;
}

/** A computation that yields its jobs to a driver, so that one implementation runs both synchronously and on threads. */
export type Work<Result = void> = Generator<Job | undefined, Result, void>;

export function* perform<Args extends Job["args"]>(
  routine: Routine<Args>,
  args: Args,
  tasks: number,
  rows: number,
): Work {
  yield { routine, args, tasks, rows, run: (task) => routine(args, task) };
}

export interface Chunked {
  readonly rows: number;
  readonly chunkRows: number;
}

/** A routine whose tasks are consecutive ranges of rows. */
export function overChunks<Args>(
  run: (args: Args, start: number, end: number, chunk: number) => void,
): Routine<Args & Chunked> {
  return (args, chunk) => run(args, chunk * args.chunkRows, Math.min((chunk + 1) * args.chunkRows, args.rows), chunk);
}

export function performInChunks<Args extends Job["args"] & Chunked>(
  routine: Routine<Args>,
  args: NoInfer<Omit<Args, keyof Chunked>>,
  rows: number,
  chunkRows = tuning.chunkRows,
): Work {
  return perform(routine, { ...args, rows, chunkRows } as Args, Math.ceil(rows / chunkRows), rows);
}
