// The verbs that give one row per group.

import { describeValue, fail } from "../errors.js";
import type { FunctionName } from "../functions/names.js";
import { Operands } from "../functions/operands.js";
import type { Call, MapGroupsStep, Output, Plan, Step } from "../logical.js";
import { StepWriter } from "../step-writer.js";
import type { Syntax } from "../syntax.js";
import { columnsOf, uniqueColumns } from "../traverse.js";
import type { Field } from "../types.js";
import { functionName, resolveCall } from "./calls.js";
import { distinctOutputs, findColumn, readableColumn } from "./names.js";
import { admitNamesIn } from "./open-frames.js";
import { Resolver, type Scope } from "./resolver.js";
import { canAggregate, refuseWindowIn, rowResolver } from "./scopes.js";
import { expressionsOf, limit, type Named, nameOf } from "./verbs.js";

function resolveKeys(writer: StepWriter, plan: Plan, keys: readonly Syntax[]): readonly Output[] {
  const resolver = rowResolver(writer, plan, "groupBy()", "refused");
  const outputs = keys.map((key) => {
    // Resolved first, so that a misplaced window is reported before a missing name.
    resolver.root(key);
    const name = nameOf(key, "groupBy");
    return { name, column: resolver.key(key, name) };
  });
  return distinctOutputs(outputs, "groupBy()", "List each key once.");
}

/** Throws what `groupBy(...keys)` should, before an aggregate follows. */
export function checkGroupKeys(input: Plan, keys: readonly Syntax[]): void {
  const plan = admitNamesIn(input, keys);
  resolveKeys(new StepWriter(plan), plan, keys);
}

export function aggregate(input: Plan, keySyntax: readonly Syntax[], results: Named): Plan {
  const plan = admitNamesIn(input, [...keySyntax, ...expressionsOf(results)]);
  const writer = new StepWriter(plan);
  const keys = resolveKeys(writer, plan, keySyntax);
  const calls: Call[] = [];
  const afterwards: Step[] = [];
  const scopeAt = (place: string): Scope => ({
    place,
    emit: (step) => afterwards.push(step),
    over: () => refuseWindowIn(place),
    column: (name) => {
      if (keys.some((key) => key.name === name)) return readableColumn({ output: keys }, name, place);
      findColumn(plan, name, place);
      const advice = "Aggregate it, as with .sum() or .first(), or add it to groupBy().";
      return fail(
        "MISPLACED_FUNCTION",
        `Column ${JSON.stringify(name)} in ${place} has many values per group. ${advice}`,
      );
    },
    call: (syntax, name) => {
      if (!canAggregate(syntax)) {
        fail(
          "MISPLACED_FUNCTION",
          `${functionName(syntax)} in ${place} is no aggregate. Use it with .over(window) in withColumn().`,
        );
      }
      const perRow = rowResolver(writer, plan, place, "refused");
      const call = resolveCall(syntax.fn as FunctionName, syntax, perRow, {
        name,
        canBeEmpty: keys.length === 0,
        forcesNullable: false,
      });
      calls.push(call);
      return call.column;
    },
  });
  const outputs = results.map(([name, syntax]) => ({
    name,
    column: new Resolver(writer, scopeAt(`agg(${describeValue(name)})`)).column(syntax, name),
  }));
  writer.add({ kind: "aggregate", keys: uniqueColumns(columnsOf(keys)), calls }, ...afterwards);
  return writer.finishWithOnly(
    distinctOutputs([...keys, ...outputs], "agg()", "Give the aggregate another name than the key."),
  );
}

export function distinct(plan: Plan): Plan {
  if (plan.output.length === 0) return limit(plan, 1);
  const keys = plan.output.map(({ name }): Syntax => ({ kind: "name", name }));
  for (const { name } of plan.output) new Operands("distinct()").notObject(readableColumn(plan, name, "distinct()"));
  const grouped = aggregate(plan, keys, []);
  return new StepWriter(grouped).finish(grouped.output, { otherNames: plan.otherNames });
}

export function mapGroups(
  grouped: Plan,
  keySyntax: readonly Syntax[],
  map: MapGroupsStep["map"],
  fields: readonly Field[],
): Plan {
  const plan = admitNamesIn(grouped, keySyntax);
  const writer = new StepWriter(plan);
  const keys = uniqueColumns(columnsOf(resolveKeys(writer, plan, keySyntax)));
  const input = plan.output.map(({ name }) => ({
    name,
    column: readableColumn(plan, name, "groupBy().apply()"),
  }));
  const columns = fields.map((field) => writer.newColumn(field, field.name));
  writer.add({ kind: "mapGroups", keys, input, columns, map });
  return writer.finishWithOnly(columns.map((column) => ({ name: column.name, column })));
}
