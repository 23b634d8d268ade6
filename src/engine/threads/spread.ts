// One job on several threads, which claim its tasks from a shared counter.
import { ROUTINES } from "../routines.js";
import { tuning } from "../tuning.js";
import type { Job } from "./job.js";
import { assign, coreCount, workersFor } from "./pool.js";
import { arraysIn, claimTask, FINISHED, FLAGS, markFinished, NEXT_TASK } from "./protocol.js";
import { sharedBytes } from "./shared-memory.js";

const MOST_THREADS = 256;
let nextAssignment = 0;

export const canSpread = ({ rows, tasks, args }: Job): boolean =>
  rows > 0 &&
  rows >= tuning.parallelRows &&
  tasks > 1 &&
  // Not by `instanceof`: under Jest, the global ArrayBuffer is another realm's, and a plain buffer would pass for shared.
  arraysIn(args.out).every(({ buffer }) => buffer[Symbol.toStringTag] === "SharedArrayBuffer");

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

export async function spread(
  job: Job,
  threads: number | undefined,
  afterTask: (share: number) => Promise<void> | undefined,
): Promise<void> {
  const { args, tasks, run } = job;
  const routine = ROUTINES.indexOf(job.routine);
  const workers = workersFor(Math.min(threads ?? coreCount(), MOST_THREADS, tasks) - 1);
  const state = new Int32Array(new SharedArrayBuffer((FLAGS + tasks) * 4));
  const id = nextAssignment++;
  const answers = workers.map((worker) => assign(worker, { id, routine, args, tasks, state, tuning, sharedBytes }));
  try {
    for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
      run(task);
      markFinished(state, task);
      const pause = afterTask(Atomics.load(state, FINISHED) / tasks);
      if (pause) await pause;
    }
  } finally {
    // After an error or an abort, this leaves the workers nothing more to claim.
    Atomics.store(state, NEXT_TASK, tasks);
  }
  const isFinished = (): boolean => Atomics.load(state, FINISHED) === tasks;
  if (isFinished()) return;
  await waitFor(answers, isFinished);
  // What is still unfinished belongs to a worker that died, or met an error.
  for (let task = 0; task < tasks; task++) if (Atomics.load(state, FLAGS + task) !== 1) run(task);
}
