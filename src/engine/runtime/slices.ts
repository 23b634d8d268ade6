// All the work of a process shares one slice of time in each turn of the event loop, however many queries run.
import { nextTurn, throwIfAborted } from "../control.js";

/** How long the work may hold the event loop before it lets timers, I/O and an abort through. */
const SLICE_MILLIS = 15;

interface Waiter {
  readonly signal: AbortSignal | undefined;
  readonly resume: () => void;
}

/** Undefined while nothing has worked in this turn. */
let sliceEnd: number | undefined;
let waiting: Waiter[] = [];

function passSliceOn(): void {
  // The longest waiter gets the new slice. Aborted work needs none to end.
  const resumed = waiting.filter(({ signal }, place) => place === 0 || signal?.aborted);
  waiting = waiting.filter((waiter) => !resumed.includes(waiter));
  sliceEnd = resumed.length > 0 ? startSlice(passSliceOn) : undefined;
  for (const { resume } of resumed) resume();
}

/** A first slice starts anywhere in a turn, so timers are sure to have run only after one more. */
const endFirstSlice = (): unknown => (waiting.length > 0 ? nextTurn().then(passSliceOn) : passSliceOn());

function startSlice(atNextTurn: () => unknown): number {
  void nextTurn().then(atNextTurn);
  return performance.now() + SLICE_MILLIS;
}

/** Throws after an abort. Once the slice is used up, calls `onPause` and gives a promise of the caller's next one. */
export function pauseIfDue(signal: AbortSignal | undefined, onPause?: () => void): Promise<void> | undefined {
  throwIfAborted(signal);
  sliceEnd ??= startSlice(endFirstSlice);
  if (performance.now() < sliceEnd) return undefined;
  onPause?.();
  return new Promise<void>((resume) => waiting.push({ signal, resume })).then(() => throwIfAborted(signal));
}

/** Work on this thread alone, which yields wherever it may be paused. */
export type Steps<Result = void> = Generator<undefined, Result, void>;

export async function inSlices<Result>(steps: Steps<Result>, signal: AbortSignal | undefined): Promise<Result> {
  for (;;) {
    const pause = pauseIfDue(signal);
    if (pause) await pause;
    const next = steps.next();
    if (next.done) return next.value;
  }
}

export function atOnce<Result>(steps: Steps<Result>): Result {
  for (let next = steps.next(); ; next = steps.next()) if (next.done) return next.value;
}

/** Rows between two pauses, where each takes a JavaScript value. */
const STEP_ROWS = 8192;

/** Visits consecutive ranges of `count` rows, with a possible pause after each. */
export function* inSteps(count: number, visit: (from: number, to: number) => void, stepRows = STEP_ROWS): Steps {
  for (let from = 0; from < count; from += stepRows) {
    visit(from, Math.min(from + stepRows, count));
    yield;
  }
}
