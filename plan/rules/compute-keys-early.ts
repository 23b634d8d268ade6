import { canFail } from "../functions/failure.js";
import type { ComputeStep, Step } from "../logical.js";
import { endsOrderings, keepsRows, orderNeeded } from "../steps.js";
import { definedBy, keyColumns, readBy } from "../traverse.js";
import { type Rule, withSteps } from "./rule.js";

/** The computed columns that some window or sort has as a key, and those they are computed from. */
function keyIngredients(steps: readonly Step[]): Set<number> {
  const ids = new Set<number>();
  for (const step of steps.toReversed()) {
    const order = orderNeeded(step);
    const keys = order ? keyColumns(order) : [];
    for (const { id } of step.kind === "compute" && ids.has(step.column.id) ? readBy(step) : keys) ids.add(id);
  }
  return ids;
}

/** The earliest place for a key, if that is before a window from which a filter now separates it. */
function earlierPlace(steps: readonly Step[], key: ComputeStep): number | undefined {
  const reads = new Set(readBy(key).map(({ id }) => id));
  const blocks = (step: Step): boolean => endsOrderings(step) || definedBy(step).some(({ id }) => reads.has(id));
  const place = steps.findLastIndex(blocks) + 1;
  const passed = steps.slice(place);
  const firstWindow = passed.findIndex(({ kind }) => kind === "window");
  return firstWindow >= 0 && !passed.slice(firstWindow).every(keepsRows) ? place : undefined;
}

/** A sort can serve a later window only if that window's keys exist when it runs. */
export const computeKeysEarly: Rule = {
  name: "compute-keys-early",
  rewrite: (plan) => {
    const ingredients = keyIngredients(plan.steps);
    const steps: Step[] = [];
    for (const step of plan.steps) {
      const movable = step.kind === "compute" && ingredients.has(step.column.id) && !canFail(step.expression);
      steps.splice((movable ? earlierPlace(steps, step) : undefined) ?? steps.length, 0, step);
    }
    return withSteps(plan, steps);
  },
};
