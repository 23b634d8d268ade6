import type { tuning } from "../tuning.js";

/** `state` holds the next task to claim, the number finished, and then a flag for each finished task. */
export interface Assignment {
  readonly id: number;
  /** Its place in `ROUTINES`. */
  readonly routine: number;
  readonly args: unknown;
  readonly tasks: number;
  readonly state: Int32Array;
  readonly tuning: typeof tuning;
  /** All the shared memory allocated so far, from which a worker judges how much garbage it may be holding. */
  readonly sharedBytes: number;
}

export interface Report {
  readonly id: number;
  readonly finished: number;
}

export const NEXT_TASK = 0;
export const FINISHED = 1;
export const FLAGS = 2;

export const claimTask = (state: Int32Array): number => Atomics.add(state, NEXT_TASK, 1);

export function markFinished(state: Int32Array, task: number): void {
  Atomics.store(state, FLAGS + task, 1);
  Atomics.add(state, FINISHED, 1);
}

export function arraysIn(value: unknown): ArrayBufferView[] {
  if (ArrayBuffer.isView(value)) return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(arraysIn) : [];
}
