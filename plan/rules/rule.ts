import type { Plan, Step } from "../logical.js";

/** A rewrite that never changes a result. It returns the very plan it was given when it does not apply. */
export interface Rule {
  readonly name: string;
  readonly rewrite: (plan: Plan) => Plan;
}

export function withSteps(plan: Plan, steps: readonly Step[], rest: Partial<Omit<Plan, "steps">> = {}): Plan {
  const same = steps.length === plan.steps.length && steps.every((step, index) => step === plan.steps[index]);
  const isRestSame = Object.entries(rest).every(([key, value]) => plan[key as keyof Plan] === value);
  return same && isRestSame ? plan : { ...plan, steps: same ? plan.steps : steps, ...rest };
}
