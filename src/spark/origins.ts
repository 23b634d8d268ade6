// Traces a result's columns back to the columns of sources, for what those have on Spark that Mullion's types lack.
import type { Column, Plan, SourceRef } from "../../plan/logical.js";
import { columnsIn } from "../../plan/traverse.js";
import type { DataType } from "../../plan/types.js";

export interface Origin {
  readonly source: SourceRef;
  readonly name: string;
}

const kindOf = (type: DataType): string => (type.kind === "list" ? type.element : type).kind;

/** For each column of `plan` by id, the source columns whose values, of the same kind, can end up in it. */
export function originsIn(plan: Plan): Map<number, Origin[]> {
  const origins = new Map(plan.scan.map(({ id, name }): [number, Origin[]] => [id, [{ source: plan.source, name }]]));
  const derive = (column: Column, inputs: readonly Column[], known = origins): void => {
    const alike = inputs.filter(({ type }) => kindOf(type) === kindOf(column.type));
    const all = [...(origins.get(column.id) ?? []), ...alike.flatMap(({ id }) => known.get(id) ?? [])];
    origins.set(column.id, [...new Set(all)]);
  };
  for (const step of plan.steps) {
    if (step.kind === "compute") derive(step.column, columnsIn(step.expression));
    if ("calls" in step) {
      // The key of minBy and maxBy only chooses a row.
      for (const { column, fn, args } of step.calls) derive(column, /^(min|max)By$/.test(fn) ? [args[0]] : args);
    }
    if (step.kind === "union") for (const { column, left } of step.columns) derive(column, [left]);
    if (step.kind === "union" || step.kind === "join") {
      const others = originsIn(step.other);
      for (const { column, from } of step.kind === "union" ? step.columns : step.imports)
        derive(column, [from], others);
    }
  }
  return origins;
}
