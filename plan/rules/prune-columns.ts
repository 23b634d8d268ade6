import { match, P } from "ts-pattern";
import type { Column, Plan, Step } from "../logical.js";
import { outputsFor, readBy } from "../traverse.js";
import { type Rule, withSteps } from "./rule.js";

/** The other plan of a join or union, giving only `columns`. Its own turn with this rule does the rest. */
const giving = (other: Plan, columns: readonly Column[]): Plan => ({ ...other, output: outputsFor(columns) });

const KEPT_WHOLE = { kind: P.union("filter", "sort", "limit", "top", "mapGroups", "unpivot", "repeat") };

function prune(step: Step, needed: ReadonlySet<number>): Step | null {
  const used = <T extends { readonly column: Column }>(items: readonly T[]): T[] =>
    items.filter(({ column }) => needed.has(column.id));
  return match(step)
    .returnType<Step | null>()
    .with({ kind: "compute" }, ({ column }) => (needed.has(column.id) ? step : null))
    .with({ kind: "window" }, (window) => {
      const calls = used(window.calls);
      return calls.length === window.calls.length ? step : calls.length > 0 ? { ...window, calls } : null;
    })
    .with({ kind: "aggregate" }, (aggregate) => {
      const calls = used(aggregate.calls);
      return calls.length === aggregate.calls.length ? step : { ...aggregate, calls };
    })
    .with({ kind: "join" }, (join) => {
      const imports = used(join.imports);
      if (imports.length === join.imports.length) return step;
      return {
        ...join,
        imports,
        other: giving(join.other, [...join.on.map(({ right }) => right), ...imports.map(({ from }) => from)]),
      };
    })
    .with({ kind: "asOfJoin" }, (join) => {
      const imports = used(join.imports);
      if (imports.length === 0) return null;
      if (imports.length === join.imports.length) return step;
      const keys = [...join.by, join.on].map(({ right }) => right);
      return { ...join, imports, other: giving(join.other, [...keys, ...imports.map(({ from }) => from)]) };
    })
    .with({ kind: "union" }, (union) => {
      const columns = used(union.columns);
      if (columns.length === union.columns.length) return step;
      return {
        ...union,
        columns,
        other: giving(
          union.other,
          columns.map(({ from }) => from),
        ),
      };
    })
    .with(KEPT_WHOLE, () => step)
    .exhaustive();
}

/** What the result does not depend on is neither computed nor read from the source. */
export const pruneColumns: Rule = {
  name: "prune-columns",
  rewrite: (plan) => {
    const needed = new Set(plan.output.map(({ column }) => column.id));
    const steps: Step[] = [];
    for (const original of plan.steps.toReversed()) {
      const step = prune(original, needed);
      if (!step) continue;
      steps.push(step);
      for (const { id } of readBy(step)) needed.add(id);
    }
    const scan = plan.scan.filter(({ id }) => needed.has(id));
    return withSteps(plan, steps.reverse(), scan.length < plan.scan.length ? { scan } : {});
  },
};
