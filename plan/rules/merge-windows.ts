import { commonOrder, orderNeededBy } from "../common-order.js";
import { windowKey } from "../identity.js";
import type { ComputeStep, Step, WindowStep } from "../logical.js";
import { remember } from "../remember.js";
import { keepsRows } from "../steps.js";
import { definedBy, keyColumns, readBy } from "../traverse.js";
import { type Rule, withSteps } from "./rule.js";

type Movable = ComputeStep | WindowStep;

/** Orders steps that keep the rows: each scalar as soon as its inputs exist, and ready windows of equal keys as one. */
class Schedule {
  readonly steps: Step[] = [];
  /** For each column not yet defined, the steps that read it. */
  readonly #readers = new Map<number, Movable[]>();
  /** For each step that is not ready, how many columns it waits for. */
  readonly #waiting = new Map<Movable, number>();
  readonly #readyScalars: ComputeStep[] = [];
  readonly #readyWindows = new Map<string, WindowStep[]>();

  constructor(steps: readonly Movable[]) {
    for (const step of steps) {
      const missing = readBy(step).filter(({ id }) => this.#readers.has(id));
      for (const { id } of missing) this.#readers.get(id)?.push(step);
      for (const { id } of definedBy(step)) this.#readers.set(id, []);
      this.#setWaiting(step, missing.length);
    }
    do {
      // Emitting one may add another to this list, which the loop then reaches.
      for (const step of this.#readyScalars) this.#emit(step);
      this.#readyScalars.length = 0;
    } while (this.#emitWindows());
  }

  #setWaiting(step: Movable, count: number): void {
    if (count > 0) this.#waiting.set(step, count);
    else {
      this.#waiting.delete(step);
      if (step.kind === "compute") this.#readyScalars.push(step);
      else remember(this.#readyWindows, windowKey(step), (): WindowStep[] => []).push(step);
    }
  }

  #emit(step: Movable): void {
    this.steps.push(step);
    for (const { id } of definedBy(step)) {
      for (const reader of this.#readers.get(id) ?? [])
        this.#setWaiting(reader, (this.#waiting.get(reader) as number) - 1);
      this.#readers.delete(id);
    }
  }

  #emitWindows(): boolean {
    const groups = [...this.#readyWindows];
    if (groups.length === 0) return false;
    const later = groups.length > 1 ? this.#windowsLackingKeys() : [];
    // A window that could share a sort whose keys are still to come lets the others go first.
    const shouldWait = (window: WindowStep): boolean =>
      later.some((other) => commonOrder([window, other].map((keys) => orderNeededBy(keys))));
    const [key, windows] = groups.find(([, [window]]) => !shouldWait(window)) ?? groups[0];
    this.#readyWindows.delete(key);
    this.#emit(windows.length === 1 ? windows[0] : { ...windows[0], calls: windows.flatMap(({ calls }) => calls) });
    return true;
  }

  #windowsLackingKeys(): WindowStep[] {
    const windows = [...this.#waiting.keys()].filter((step) => step.kind === "window");
    return windows.filter((window) => keyColumns(window).some(({ id }) => this.#readers.has(id)));
  }
}

/** Windows with the same keys become one step, which gathers its inputs and finds its frames once. */
export const mergeWindows: Rule = {
  name: "merge-windows",
  rewrite: (plan) => {
    const runs: Step[][] = [];
    let movable: Movable[] = [];
    const flush = (): void => {
      const windowCount = movable.filter(({ kind }) => kind === "window").length;
      runs.push(windowCount > 0 ? new Schedule(movable).steps : movable);
      movable = [];
    };
    for (const step of plan.steps) {
      if (keepsRows(step)) movable.push(step);
      else {
        flush();
        runs.push([step]);
      }
    }
    flush();
    return withSteps(plan, runs.flat());
  },
};
