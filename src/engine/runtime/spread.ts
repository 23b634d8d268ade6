// One job on several threads, which claim its tasks from a shared counter.
import { tuning } from "../tuning.js";
import { allocated, arraysIn, isShared } from "./arrays.js";
import type { Job } from "./job.js";
import type { Pool } from "./pool.js";
import { claimTask, FINISHED, FLAGS, markFinished, NEXT_TASK, type TaskResult, toMessage } from "./protocol.js";
import type { Runtime } from "./runtime.js";

const MOST_THREADS = 256;
/** A worker's last task usually ends this soon, and waiting for its message would take longer than watching for that. */
const WATCH_MILLIS = 1;

export const canSpread = ({ rows, tasks, args, staysHere }: Job, { threads }: Runtime): boolean =>
  threads > 1 && tasks > 1 && rows >= tuning.parallelRows && !staysHere && arraysIn(args.out).every(isShared);

/** A worker that is still starting, or busy with another query, has claimed nothing and is not waited for. */
async function waitFor(
  answers: readonly Promise<void>[],
  isFinished: () => boolean,
  watchMillis: number,
): Promise<void> {
  for (const until = performance.now() + watchMillis; performance.now() < until; ) if (isFinished()) return;
  // The workers never keep the process alive, so this timer does while the query depends on them.
  const keepAlive = setInterval(() => undefined, 1000);
  await new Promise<void>((resolve) => {
    void Promise.all(answers).then(() => resolve());
    for (const answer of answers) void answer.then(() => isFinished() && resolve());
  });
  clearInterval(keepAlive);
}

/**
 * `run` runs a task on this thread. `afterTask` gets the finished share, and may ask for a pause.
 * However this ends, no worker is then working on the job, so its memory can be used again.
 */
export async function spread(
  job: Job,
  runtime: Runtime,
  pool: Pool,
  run: (task: number) => void,
  afterTask: (share: number) => Promise<void> | undefined,
): Promise<void> {
  const { routine, tasks, results, scratchBytes = 0 } = job;
  const { heap, workspace } = runtime;
  const workers = pool.workersFor(Math.min(runtime.threads, MOST_THREADS, tasks) - 1);
  const state = new Int32Array(new SharedArrayBuffer((FLAGS + tasks) * 4));
  const assignment = {
    routine: routine.name,
    module: routine.module,
    sendsResults: results !== undefined,
    args: toMessage(job.args, heap),
    tasks,
    state,
    tuning,
    ...allocated,
  };
  const large = workers.map(() => runtime.largeScratch(scratchBytes));
  const onResult = ({ task, result }: TaskResult): void => {
    (results as unknown[])[task] = result;
    markFinished(state, task);
  };
  const answers = workers.map((member, index) =>
    pool.assign(
      member,
      heap,
      { ...assignment, scratch: large[index] ?? workspace?.workerScratch(member.seat) },
      onResult,
    ),
  );
  let failedHere = 0;
  try {
    for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
      try {
        run(task);
      } catch {
        failedHere = 1;
        break;
      }
      markFinished(state, task);
      const pause = afterTask(Atomics.load(state, FINISHED) / tasks);
      if (pause) await pause;
    }
  } finally {
    // After an error or an abort, this leaves the workers nothing more to claim.
    const claimed = Math.min(Atomics.exchange(state, NEXT_TASK, tasks), tasks);
    const isFinished = (): boolean => Atomics.load(state, FINISHED) + failedHere === claimed;
    if (!isFinished()) await waitFor(answers, isFinished, results ? 0 : WATCH_MILLIS);
    for (const region of large) runtime.free(region);
  }
  // An unfinished task met an error, or its worker died. Repeating them in order reports the earliest row's error.
  for (let task = 0; task < tasks; task++) {
    if (Atomics.load(state, FLAGS + task) === 1) continue;
    run(task);
    await afterTask(task / tasks);
  }
}
