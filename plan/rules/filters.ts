import type { Expression, FilterStep, Step } from "../logical.js";
import { BOOLEAN } from "../types.js";
import { type Rule, withSteps } from "./rule.js";

/** The parts of `a and b and c`, in the order they are evaluated. */
export const conjunctsOf = (condition: Expression): Expression[] =>
  condition.kind === "scalar" && condition.fn === "and" ? condition.args.flatMap(conjunctsOf) : [condition];

function allOf(parts: readonly Expression[]): Expression {
  if (parts.length === 1) return parts[0];
  const middle = Math.ceil(parts.length / 2);
  const args = [allOf(parts.slice(0, middle)), allOf(parts.slice(middle))];
  return { kind: "scalar", fn: "and", args, type: BOOLEAN, nullable: args.some(({ nullable }) => nullable) };
}

/** A filter on all the parts, or no step when there are none. */
export const filterOn = (parts: readonly Expression[]): FilterStep[] =>
  parts.length === 0 ? [] : [{ kind: "filter", condition: allOf(parts) }];

/** A rewrite that copies steps in order, and lets `place` put each filter among those copied so far. */
export const placingFilters =
  (place: (steps: Step[], filter: FilterStep) => void): Rule["rewrite"] =>
  (plan) => {
    const steps: Step[] = [];
    for (const step of plan.steps) {
      if (step.kind === "filter") place(steps, step);
      else steps.push(step);
    }
    return withSteps(plan, steps);
  };
