import type { Worker } from "node:worker_threads";
import { builtin } from "../platform.js";
import { reached } from "../tuning.js";
import type { Assignment, Report } from "./protocol.js";

/** An idle worker still holds the memory of its last jobs, so it is ended after a while. */
const IDLE_MILLIS = 30_000;
/** Workers that fail this often without finishing anything cannot run here. */
const MOST_FAILURES = 3;

interface Member {
  readonly worker: Worker;
  /** What to call when each unanswered assignment is over, one way or another. */
  readonly open: Map<number, () => void>;
  idle?: NodeJS.Timeout;
}

export const members: Member[] = [];
let failures = 0;

export const coreCount = (): number => builtin("os")?.availableParallelism() ?? 1;

/** A bundle has moved this file, and has no worker file beside it. */
function workerUrl(): URL | undefined {
  const here: string | undefined = import.meta.url;
  return here?.endsWith("/engine/threads/pool.js") ? new URL(here.replace(/pool\.js$/, "worker.js")) : undefined;
}

function dismiss(member: Member): void {
  if (members.includes(member)) members.splice(members.indexOf(member), 1);
  clearTimeout(member.idle);
}

function close(member: Member, id: number): void {
  member.open.get(id)?.();
  member.open.delete(id);
  if (member.open.size > 0 || !members.includes(member)) return;
  member.idle = setTimeout(() => {
    dismiss(member);
    void member.worker.terminate();
  }, IDLE_MILLIS).unref();
}

function hire(Thread: typeof Worker, url: URL): void {
  // The host's flags are not passed on: some, such as --input-type, stop a worker from loading a file.
  const member: Member = { worker: new Thread(url, { execArgv: [] }), open: new Map() };
  member.worker
    .on("message", ({ id, finished }: Report) => {
      if (finished > 0) {
        failures = 0;
        reached("worker-thread");
      }
      close(member, id);
    })
    .on("error", () => failures++)
    .on("exit", () => {
      dismiss(member);
      for (const id of [...member.open.keys()]) close(member, id);
    })
    .unref();
  members.push(member);
}

/** Up to `count` workers, started on first use. None where they cannot run. */
export function workersFor(count: number): Member[] {
  const url = workerUrl();
  const Thread = builtin("worker_threads")?.Worker;
  try {
    while (Thread && url && failures < MOST_FAILURES && members.length < count) hire(Thread, url);
  } catch {
    failures = MOST_FAILURES;
  }
  return members.toSorted((a, b) => a.open.size - b.open.size).slice(0, count);
}

/** Resolves when the worker has answered or died. */
export function assign(member: Member, assignment: Assignment): Promise<void> {
  clearTimeout(member.idle);
  member.worker.postMessage(assignment);
  return new Promise((resolve) => member.open.set(assignment.id, resolve));
}
