// On a cluster, each change of partition keys moves every row. So windows with the same keys are put side by side.
import type { Step, WindowStep } from "../../plan/logical.js";
import { keepsRows } from "../../plan/steps.js";
import { definedBy, readBy } from "../../plan/traverse.js";

const isWindow = (step: Step): step is WindowStep => step.kind === "window";

/** Whether rows that were moved for `moved` are already in the right place for `window`. */
const serves = (moved: WindowStep, window: WindowStep): boolean =>
  moved.partitionBy.length === 0
    ? window.partitionBy.length === 0
    : moved.partitionBy.every((key) => window.partitionBy.some(({ id }) => id === key.id));

/** Parts `steps` into those that can run without a move once the rows are moved for `moved`, and the rest. */
function split(steps: readonly Step[], moved?: WindowStep): { now: Step[]; later: Step[]; ready: WindowStep[] } {
  const missing = new Set<number>();
  const parts = { now: [] as Step[], later: [] as Step[], ready: [] as WindowStep[] };
  for (const step of steps) {
    const isReady = !readBy(step).some(({ id }) => missing.has(id));
    if (isReady && (!isWindow(step) || (moved && serves(moved, step)))) {
      // The window that moves the rows comes first, or one with more keys would move them for itself.
      if (step === moved) parts.now.unshift(step);
      else parts.now.push(step);
      continue;
    }
    if (isReady && isWindow(step)) parts.ready.push(step);
    parts.later.push(step);
    for (const { id } of definedBy(step)) missing.add(id);
  }
  return parts;
}

/** The window to move the rows for next. One without keys gathers all rows in one task, so it waits longest. */
function nextMove(ready: readonly WindowStep[], steps: readonly Step[]): WindowStep {
  const keyed = ready.filter(({ partitionBy }) => partitionBy.length > 0);
  const coarsest = keyed.filter((window) => keyed.every((other) => !serves(other, window) || serves(window, other)));
  const leavesNoneBehind = (moved: WindowStep): boolean =>
    !split(steps, moved).later.some((step) => isWindow(step) && serves(moved, step));
  return coarsest.find(leavesNoneBehind) ?? coarsest[0] ?? ready[0];
}

function schedule(steps: readonly Step[]): Step[] {
  let { now: done, later, ready } = split(steps);
  while (later.length > 0) {
    const parts = split(later, nextMove(ready, later));
    done = done.concat(parts.now);
    ({ later, ready } = parts);
  }
  return done;
}

/** The same steps, with those between two changes of the rows in an order that needs few moves. */
export function withFewestMoves(steps: readonly Step[]): Step[] {
  const runs: Step[][] = [[]];
  for (const step of steps) {
    if (keepsRows(step)) runs[runs.length - 1].push(step);
    else runs.push([step], []);
  }
  return runs.flatMap(schedule);
}
