import type { Plan } from "../../plan/logical.js";

/** The plan and every plan that it joins or unites, in the order in which the query names them. */
export const scansOf = (plan: Plan): Plan[] => [
  plan,
  ...plan.steps.flatMap((step) => ("other" in step ? scansOf(step.other) : [])),
];
