import { nextTurn, throwIfAborted } from "../control.js";
import { tuning } from "../tuning.js";
import { sharedBytes } from "../vector/memory.js";
import type { Job, Work } from "./job.js";
import { assign, workersFor } from "./pool.js";
import { arraysIn, claimTask, FINISHED, FLAGS, markFinished, NEXT_TASK } from "./protocol.js";

export interface Driving {
  readonly threads: number;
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

/** How long a query may hold the event loop before it lets timers, I/O and an abort through. */
const SLICE_MILLIS = 15;
let nextAssignment = 0;

const canSpread = ({ rows, tasks, args }: Job): boolean =>
  rows > 0 &&
  rows >= tuning.parallelRows &&
  tasks > 1 &&
  arraysIn(args.out).every(({ buffer }) => !(buffer instanceof ArrayBuffer));

/** A worker that is still starting, or busy with another query, has claimed nothing and is not waited for. */
async function waitFor(answers: readonly Promise<void>[], isFinished: () => boolean): Promise<void> {
  // The workers never keep the process alive, so this timer does while the query depends on them.
  const keepAlive = setInterval(() => undefined, 1000);
  await new Promise<void>((resolve) => {
    void Promise.all(answers).then(() => resolve());
    for (const answer of answers) void answer.then(() => isFinished() && resolve());
  });
  clearInterval(keepAlive);
}

class Driver {
  private sliceEnd = performance.now() + SLICE_MILLIS;

  constructor(private readonly driving: Driving) {}

  get shouldPause(): boolean {
    return performance.now() > this.sliceEnd;
  }

  async pause(share: number): Promise<void> {
    this.driving.onPause(share);
    await nextTurn();
    throwIfAborted(this.driving.signal);
    this.sliceEnd = performance.now() + SLICE_MILLIS;
  }

  async run(job: Job): Promise<void> {
    const { name, args, tasks, run } = job;
    const workers = canSpread(job) ? workersFor(Math.min(this.driving.threads, tasks) - 1) : [];
    const bytes = (FLAGS + tasks) * 4;
    const state = new Int32Array(workers.length > 0 ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
    const id = nextAssignment++;
    const answers = workers.map((worker) => assign(worker, { id, name, args, tasks, state, tuning, sharedBytes }));
    try {
      for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
        run(task);
        markFinished(state, task);
        if (this.shouldPause) await this.pause(Atomics.load(state, FINISHED) / tasks);
      }
    } finally {
      // After an error or an abort, this leaves the workers nothing more to claim.
      Atomics.store(state, NEXT_TASK, tasks);
    }
    const isFinished = (): boolean => Atomics.load(state, FINISHED) === tasks;
    if (isFinished()) return;
    await waitFor(answers, isFinished);
    for (let task = 0; task < tasks; task++) {
      if (Atomics.load(state, FLAGS + task) === 1) continue;
      // Its worker died, or met an error.
      run(task);
    }
  }
}

export async function drive<Result>(work: Work<Result>, driving: Driving): Promise<Result> {
  const driver = new Driver(driving);
  for (let next = work.next(); ; next = work.next()) {
    throwIfAborted(driving.signal);
    if (next.done) return next.value;
    if (next.value) await driver.run(next.value);
    if (driver.shouldPause) await driver.pause(0);
  }
}
