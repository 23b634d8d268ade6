// The entry point of a worker thread.

// Loading the operators defines every routine that they can ask for.
import "./operators/execute.js";
import { builtin } from "./platform.js";
import { ballastOf } from "./runtime/arrays.js";
import { Heap } from "./runtime/heap.js";
import { ROUTINES, type Routine } from "./runtime/job.js";
import {
  type Assignment,
  claimTask,
  fromMessage,
  markFinished,
  type Report,
  type TaskResult,
} from "./runtime/protocol.js";
import { Scratch } from "./runtime/scratch.js";
import { tuning } from "./tuning.js";

const port = builtin("worker_threads")?.parentPort;

class Assistant {
  #heap: Heap | null = null;
  #plainScratch: Scratch | undefined;
  #weighedBytes = 0;

  /** Returns how many tasks it finished. */
  work(assignment: Assignment): number {
    const { id, heap, tasks, state, sendsResults } = assignment;
    Object.assign(tuning, assignment.tuning);
    if (heap !== undefined) this.#heap = heap && new Heap(heap.module, heap.memory);
    const routine = ROUTINES.get(assignment.routine) as Routine<unknown, unknown>;
    const args = fromMessage(assignment.args, this.#heap);
    const scratch = this.#scratchFor(assignment);
    let finished = 0;
    try {
      for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
        const result = scratch.briefly(() => routine.run(args, task, scratch));
        if (sendsResults) port?.postMessage({ id, task, result } satisfies TaskResult);
        else markFinished(state, task);
        finished++;
      }
    } catch {
      // The calling thread repeats the unfinished task, and meets the error where it can be reported.
    }
    return finished;
  }

  #scratchFor({ scratch }: Assignment): Scratch {
    if (scratch) return new Scratch(this.#heap, scratch);
    this.#plainScratch ??= new Scratch(null);
    return this.#plainScratch;
  }

  /** Makes the garbage collector count the shared arrays that came with the assignments. */
  weigh({ sharedBytes }: Assignment): void {
    ballastOf(sharedBytes - this.#weighedBytes);
    this.#weighedBytes = sharedBytes;
  }
}

const assistant = new Assistant();

async function answer(assignment: Assignment): Promise<void> {
  if (assignment.module && !ROUTINES.has(assignment.routine)) await import(assignment.module);
  port?.postMessage({ id: assignment.id, finished: assistant.work(assignment) } satisfies Report);
  assistant.weigh(assignment);
}

// In order, since an assignment may rely on the heap of the one before. A failure ends the worker.
let answered = Promise.resolve();
port?.on("message", (assignment: Assignment) => {
  answered = answered.then(() => answer(assignment));
});
