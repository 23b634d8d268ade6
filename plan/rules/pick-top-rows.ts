import type { Column, Step } from "../logical.js";
import { INT } from "../types.js";
import { MOST_PICKED } from "./pick-top-per-group.js";
import { type Rule, withSteps } from "./rule.js";

/** `orderBy().limit(n)` needs only the best n rows, which one pass finds without a sort. */
export const pickTopRows: Rule = {
  name: "pick-top-rows",
  rewrite: (plan) => {
    let { nextId } = plan;
    const steps: Step[] = [];
    for (const step of plan.steps) {
      const at = step.kind === "limit" ? steps.findLastIndex(({ kind }) => kind !== "compute") : -1;
      const sort = steps[at];
      if (step.kind === "limit" && sort?.kind === "sort" && step.count <= MOST_PICKED) {
        const column: Column = {
          kind: "column",
          id: nextId++,
          name: "rowNumber()",
          generated: true,
          type: INT,
          nullable: false,
        };
        steps[at] = {
          kind: "top",
          partitionBy: [],
          orderBy: sort.orderBy,
          fn: "rowNumber",
          count: step.count,
          column,
          sorted: true,
        };
      } else steps.push(step);
    }
    return withSteps(plan, steps, { nextId });
  },
};
