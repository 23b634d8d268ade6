// The entry point of a worker thread.

import { accelerate } from "../accelerate.js";
import { builtin } from "../platform.js";
import { ROUTINES } from "../routines.js";
import { tuning } from "../tuning.js";
import { type Assignment, claimTask, markFinished, type Report } from "./protocol.js";
import { ballastOf } from "./shared-memory.js";

function work({ routine, args, tasks, state }: Assignment): number {
  let finished = 0;
  try {
    for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
      ROUTINES[routine](args as never, task);
      markFinished(state, task);
      finished++;
    }
  } catch {
    // The main thread repeats the unfinished task, and meets the error where it can be reported.
  }
  return finished;
}

accelerate();
let weighed = 0;
const port = builtin("worker_threads")?.parentPort;
port?.on("message", (assignment: Assignment) => {
  Object.assign(tuning, assignment.tuning);
  port.postMessage({ id: assignment.id, finished: work(assignment) } satisfies Report);
  ballastOf(assignment.sharedBytes - weighed);
  weighed = assignment.sharedBytes;
});
