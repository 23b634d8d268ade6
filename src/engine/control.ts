import { fail } from "../../plan/errors.js";
import { builtin } from "./platform.js";

/**
 * How far a read, query or write has come: `done` of `total` (null when unknown), in a unit that suits the phase.
 *
 * @example
 * ```ts
 * const onProgress = ({ phase, done, total }: Progress) => console.log(phase, done, total);
 * ```
 */
export interface Progress {
  readonly phase: "read" | "query" | "write";
  readonly done: number;
  readonly total: number | null;
}

export interface Control {
  /** Stops the work with an `ABORTED` error. */
  readonly signal?: AbortSignal;
  /** Called from time to time as the work advances. */
  readonly onProgress?: (progress: Progress) => void;
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) fail("ABORTED", "The work was stopped by its abort signal.", { cause: signal.reason });
}

/** Lets timers and I/O run, which is when an abort can arrive. */
export function nextTurn(): Promise<void> {
  // Not the global setImmediate, which a test's fake timers would hold back for ever.
  return new Promise((resolve) => (builtin("timers")?.setImmediate ?? setTimeout)(resolve));
}
