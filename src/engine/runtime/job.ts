import { extended } from "../../../plan/extended.js";
import { tuning } from "../tuning.js";
import type { Scratch } from "./scratch.js";

/**
 * Work that splits into numbered tasks, which any thread may run in any order. A task writes only its own part of
 * the arrays under `args.out`, and does not depend on what was there, so it can be run again if its thread dies.
 * The arguments are plain data and typed arrays.
 */
export interface Routine<Args, Result = void> {
  readonly name: string;
  /** The URL of the module that defines it, if that is not part of the engine. A worker loads it on first use. */
  readonly module?: string;
  readonly run: (args: Args, task: number, scratch: Scratch) => Result;
}

/** Every routine by name. A worker thread imports the same modules, and so finds the same routines here. */
export const ROUTINES = new Map<string, Routine<never>>();

export function defineRoutine<Args, Result = void>(
  name: string,
  run: Routine<Args, Result>["run"],
  module?: string,
): Routine<Args, Result> {
  if (ROUTINES.has(name)) throw new Error(`Two routines are named ${name}.`);
  const routine = { name, run, module };
  ROUTINES.set(name, routine);
  return routine;
}

export interface JobSize {
  readonly tasks: number;
  /** How many rows it covers. A job on few rows is not worth a message to another thread. */
  readonly rows: number;
  /** The arguments hold functions or many objects, which cannot be sent to another thread. */
  readonly staysHere?: boolean;
  /** The most scratch memory that a task needs, if that grows with the data. */
  readonly scratchBytes?: number;
}

export interface Job extends JobSize {
  readonly routine: Routine<never>;
  readonly args: { readonly out: unknown };
  /** Gets what each task returns. */
  readonly results?: unknown[];
}

/**
 * A computation that yields its jobs to a driver, so that one implementation runs both synchronously and on threads.
 * Yielding no job lets the driver pause. Code that runs often makes no generator function inside another function:
 * V8 is slow to make one, and then keeps all that it refers to until the next full garbage collection.
 */
export type Work<Result = void> = Generator<Job | undefined, Result, void>;

/** Work that has its result already. */
// biome-ignore lint/correctness/useYield: there is no job
export function* ready<Result>(result: Result): Work<Result> {
  return result;
}

export function* perform<Args extends Job["args"]>(routine: Routine<Args>, args: NoInfer<Args>, size: JobSize): Work {
  if (size.tasks > 0) yield { routine, args, ...size };
}

/** For tasks whose output has no size known beforehand. Each returns plain data, which a worker sends as a copy. */
export function* resultsOf<Args extends Job["args"], Result>(
  routine: Routine<Args, Result>,
  args: NoInfer<Args>,
  size: JobSize,
): Work<Result[]> {
  const results = new Array<Result>(size.tasks);
  if (size.tasks > 0) yield { routine, args, results, ...size };
  return results;
}

export interface Chunked {
  readonly rows: number;
  readonly chunkRows: number;
}

/** A routine whose tasks are consecutive ranges of rows. */
export function defineChunked<Args>(
  name: string,
  run: (args: Args, start: number, end: number, scratch: Scratch, chunk: number) => void,
): Routine<Args & Chunked> {
  return defineRoutine(name, (args, chunk, scratch) =>
    run(args, chunk * args.chunkRows, Math.min((chunk + 1) * args.chunkRows, args.rows), scratch, chunk),
  );
}

/** A routine that treats every block of rows alike. */
export function defineBlockwise<Args>(
  name: string,
  run: (args: Args, from: number, to: number, scratch: Scratch) => void,
): Routine<Args & Chunked> {
  return defineChunked(name, (args, start, end, scratch) =>
    scratch.inBlocks(start, end, (from, to) => run(args, from, to, scratch)),
  );
}

export const chunksIn = (rows: number, chunkRows = tuning.chunkRows): number => Math.ceil(rows / chunkRows);

export function performInChunks<Args extends Job["args"] & Chunked>(
  routine: Routine<Args>,
  args: NoInfer<Omit<Args, keyof Chunked>>,
  rows: number,
  { chunkRows = tuning.chunkRows, staysHere = false } = {},
): Work {
  return perform(routine, extended(args, { rows, chunkRows }) as Args, {
    tasks: chunksIn(rows, chunkRows),
    rows,
    staysHere,
  });
}

/** Visits the blocks of some rows in turn on this thread, for work in which each block depends on those before it. */
export function* inTurn(scratch: Scratch, rows: number, visit: (from: number, to: number) => void): Work {
  for (let start = 0; start < rows; start += tuning.chunkRows) {
    scratch.inBlocks(start, Math.min(start + tuning.chunkRows, rows), visit);
    yield;
  }
}
