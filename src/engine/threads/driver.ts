import { nextTurn, throwIfAborted } from "../control.js";
import type { Job, Work } from "./job.js";

export interface Driving {
  /** The default is one per core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** Called each time this thread pauses, with the finished share of the current job. */
  readonly onPause: (share: number) => void;
}

export function driveSync<Result>(work: Work<Result>, signal?: AbortSignal): Result {
  for (let next = work.next(); ; next = work.next()) {
    throwIfAborted(signal);
    if (next.done) return next.value;
    for (let task = 0; next.value && task < next.value.tasks; task++) next.value.run(task);
  }
}

/** Undefined for a job that stays on this thread. `afterTask` gets the finished share, and may ask for a pause. */
type Spread = (
  job: Job,
  threads: number | undefined,
  afterTask: (share: number) => Promise<void> | undefined,
) => Promise<void> | undefined;

let spread: Spread | undefined;

export function useThreads(accelerator: Spread): void {
  spread = accelerator;
}

/** How long a query may hold the event loop before it lets timers, I/O and an abort through. */
const SLICE_MILLIS = 15;

export async function drive<Result>(work: Work<Result>, { threads, signal, onPause }: Driving): Promise<Result> {
  let sliceStart = performance.now();
  const pause = async (share: number): Promise<void> => {
    onPause(share);
    await nextTurn();
    throwIfAborted(signal);
    sliceStart = performance.now();
  };
  const isDue = (): boolean => performance.now() > sliceStart + SLICE_MILLIS;
  for (let next = work.next(); ; next = work.next()) {
    throwIfAborted(signal);
    if (next.done) return next.value;
    const job = next.value;
    const spreading = job && spread?.(job, threads, (share) => (isDue() ? pause(share) : undefined));
    if (spreading) await spreading;
    else {
      for (let task = 0; job && task < job.tasks; task++) {
        job.run(task);
        if (isDue()) await pause((task + 1) / job.tasks);
      }
    }
    if (isDue()) await pause(0);
  }
}
