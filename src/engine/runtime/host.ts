// Runs a query's work. The host is all that the queries of one process share.
import { nextTurn, throwIfAborted } from "../control.js";
import type { Job, Work } from "./job.js";
import { Pool } from "./pool.js";
import { Runtime } from "./runtime.js";
import { Scratch } from "./scratch.js";
import { canSpread, spread } from "./spread.js";
import { WorkspaceLender } from "./workspace.js";

export interface Driving {
  /** The default is one per core. */
  readonly threads?: number;
  readonly signal?: AbortSignal;
  /** Called each time this thread pauses, with the finished share of the current job. */
  readonly onPause: (share: number) => void;
}

type Start<Result> = (runtime: Runtime) => Work<Result>;

/** How long a query may hold the event loop before it lets timers, I/O and an abort through. */
const SLICE_MILLIS = 15;

/** Gives the function that runs one of the job's tasks on this thread, and the one to call after the last. */
function prepareTasks(
  { routine, args, scratchBytes = 0 }: Job,
  runtime: Runtime,
): [(task: number) => void, () => void] {
  const large = runtime.largeScratch(scratchBytes);
  const scratch = runtime.scratchIn(large);
  return [(task) => scratch.briefly(() => routine.run(args as never, task, scratch)), () => runtime.free(large)];
}

class Host {
  readonly pool = new Pool();
  readonly workspaces = new WorkspaceLender();
  #plainScratch: Scratch | undefined;

  #open(threads: number): Runtime {
    const workspace = this.workspaces.lend();
    if (workspace) return new Runtime(workspace, workspace.scratch, threads);
    this.#plainScratch ??= new Scratch(null);
    return new Runtime(null, this.#plainScratch, threads);
  }

  #close(runtime: Runtime): void {
    runtime.close();
    this.workspaces.noteUse(runtime.peakBytes);
  }

  runSync<Result>(start: Start<Result>, signal?: AbortSignal): Result {
    const runtime = this.#open(1);
    try {
      const work = start(runtime);
      for (let next = work.next(); ; next = work.next()) {
        throwIfAborted(signal);
        if (next.done) return next.value;
        if (!next.value) continue;
        const [run, finish] = prepareTasks(next.value, runtime);
        for (let task = 0; task < next.value.tasks; task++) run(task);
        finish();
      }
    } finally {
      this.#close(runtime);
    }
  }

  async run<Result>(start: Start<Result>, { threads, signal, onPause }: Driving): Promise<Result> {
    let sliceStart = performance.now();
    const pause = async (share: number): Promise<void> => {
      onPause(share);
      await nextTurn();
      throwIfAborted(signal);
      sliceStart = performance.now();
    };
    const pauseIfDue = (share: number): Promise<void> | undefined =>
      performance.now() > sliceStart + SLICE_MILLIS ? pause(share) : undefined;
    const runtime = this.#open(this.pool.threadsFor(threads));
    try {
      const work = start(runtime);
      for (let next = work.next(); ; next = work.next()) {
        throwIfAborted(signal);
        if (next.done) return next.value;
        const waiting = next.value ? this.#runJob(next.value, runtime, pauseIfDue) : pauseIfDue(0);
        if (waiting) await waiting;
      }
    } finally {
      this.#close(runtime);
    }
  }

  async #runJob(job: Job, runtime: Runtime, pauseIfDue: (share: number) => Promise<void> | undefined): Promise<void> {
    const [run, finish] = prepareTasks(job, runtime);
    if (canSpread(job, runtime)) await spread(job, runtime, this.pool, run, pauseIfDue);
    else {
      for (let task = 0; task < job.tasks; task++) {
        run(task);
        const pause = pauseIfDue((task + 1) / job.tasks);
        if (pause) await pause;
      }
    }
    finish();
  }
}

export const host = new Host();
