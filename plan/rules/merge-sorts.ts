import { MAX_ORDER_KEYS, type Step } from "../logical.js";
import { goesRowByRow } from "../steps.js";
import { type Rule, withSteps } from "./rule.js";

/** Sorts are stable, so sorting by a and then by b is sorting once by b, a, if no step between sees the order. */
export const mergeSorts: Rule = {
  name: "merge-sorts",
  rewrite: (plan) => {
    const steps: Step[] = [];
    for (const step of plan.steps) {
      const at = step.kind === "sort" ? steps.findLastIndex((earlier) => !goesRowByRow(earlier)) : -1;
      const earlier = steps[at];
      if (
        step.kind === "sort" &&
        earlier?.kind === "sort" &&
        step.orderBy.length + earlier.orderBy.length <= MAX_ORDER_KEYS
      ) {
        const tieBreakers = earlier.orderBy.filter(
          ({ column }) => !step.orderBy.some((key) => key.column.id === column.id),
        );
        steps.splice(at, 1);
        steps.push({ kind: "sort", orderBy: [...step.orderBy, ...tieBreakers] });
      } else steps.push(step);
    }
    return withSteps(plan, steps);
  },
};
