import type { Column, FilterStep, Step, WindowCall, WindowStep } from "../logical.js";
import { sameType } from "../types.js";
import { type Rule, withSteps } from "./rule.js";

type Spelt = NonNullable<FilterStep["ofDistinct"]>;

function windowDefining(steps: readonly Step[], { id }: Column): WindowStep {
  return steps.findLast((step) => step.kind === "window" && step.calls[0].column.id === id) as WindowStep;
}

/** The window of the lists, with the call itself in their place. */
function asOneCall(steps: readonly Step[], { call, minPeriods, list, otherLists, result }: Spelt): WindowStep {
  const windows = [list, ...otherLists].map((each) => windowDefining(steps, each));
  const distinctBy = windows.map(({ calls }) => calls[0].args[0]);
  const args = call.args.map((arg, at) => (sameType(arg.type, distinctBy[at].type) ? distinctBy[at] : arg));
  const [{ frame, filter, ignored }] = windows[0].calls;
  const sliding: WindowCall = { ...call, column: result, args, distinctBy, filter, frame, ignored, minPeriods };
  return { ...windows[0], calls: [sliding] };
}

/**
 * The analyzer spells `distinct()` over a sliding frame with a copy of the row for each value of its frame, which every
 * engine can run. Mullion's own kernels need no copies. This rule must see the steps as they were written.
 */
export const slideDistinctValues: Rule = {
  name: "slide-distinct-values",
  rewrite: (plan) => {
    const steps: Step[] = [];
    for (const step of plan.steps) {
      const spelt = step.kind === "filter" ? step.ofDistinct : undefined;
      // A trace runs the filter apart from the steps before it.
      const start = spelt
        ? steps.findLastIndex((each) => each.kind === "explode" && each.list.id === spelt.list.id)
        : -1;
      if (spelt && start >= 0) steps.splice(start, Infinity, asOneCall(steps, spelt));
      else steps.push(step);
    }
    return withSteps(plan, steps);
  },
};
