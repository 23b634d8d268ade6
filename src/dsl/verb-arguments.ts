// The verbs whose arguments take some unpacking.
import { join } from "../../plan/analyzer/combining.js";
import { filter, select } from "../../plan/analyzer/verbs.js";
import type { JoinType, Plan } from "../../plan/logical.js";
import { isRecord, keyOf, nameSyntax, optionsOf, textOf } from "./arguments.js";
import { refuseExtra } from "./builders/index.js";
import { conditionOf } from "./builders/modifiers.js";
import { refuseArgument, unwrap } from "./handles.js";

export const namesOf = (names: readonly unknown[], place: string): string[] =>
  names.flat().map((name) => textOf(name, place));

/** `"*"` is all columns, unless one has that name. */
export function selectPlan(plan: Plan, args: readonly unknown[]): Plan {
  const items = args.flat();
  const names = plan.output.map(({ name }) => name);
  const isStar = (item: unknown): boolean => item === "*" && !names.includes(item);
  const syntax = items.flatMap((item) => (isStar(item) ? names.map(nameSyntax) : keyOf(item, "select()")));
  return select(plan, syntax, items.some(isStar));
}

export function filterPlan(plan: Plan, args: readonly unknown[], verb: "where" | "filter" | "qualify"): Plan {
  refuseExtra(verb, args, 1, "Combine conditions with .and() or .or().");
  return filter(plan, conditionOf(args[0], `${verb}()`), verb);
}

export function joinPlans(plan: Plan, other: unknown, options: unknown): Plan {
  const place = "join()";
  const otherPlan = unwrap(other, "frame", place);
  if (!isRecord(options)) refuseArgument(place, 'options such as { on: ["id"], how: "left" }', options);
  const { on = [], how = "inner" } = optionsOf(options, ["on", "how"], place);
  return join(plan, otherPlan, namesOf([on], place), how as JoinType);
}
