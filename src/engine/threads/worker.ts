// The entry point of a worker thread.
import { builtin } from "../platform.js";
import { ROUTINES } from "../routines.js";
import { tuning } from "../tuning.js";
import { ballastOf } from "../vector/memory.js";
import { type Assignment, claimTask, markFinished, type Report } from "./protocol.js";

function work({ name, args, tasks, state }: Assignment): number {
  const routine = ROUTINES.find((candidate) => candidate.name === name) as (typeof ROUTINES)[number];
  let finished = 0;
  try {
    for (let task = claimTask(state); task < tasks; task = claimTask(state)) {
      routine.run(args as never, task);
      markFinished(state, task);
      finished++;
    }
  } catch {
    // The main thread repeats the unfinished task, and meets the error where it can be reported.
  }
  return finished;
}

let weighed = 0;
const port = builtin("worker_threads")?.parentPort;
port?.on("message", (assignment: Assignment) => {
  Object.assign(tuning, assignment.tuning);
  port.postMessage({ id: assignment.id, finished: work(assignment) } satisfies Report);
  ballastOf(assignment.sharedBytes - weighed);
  weighed = assignment.sharedBytes;
});
