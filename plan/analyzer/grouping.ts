// The verbs that give one row per group.

import { describeValue, fail } from "../errors.js";
import type { FunctionName } from "../functions/names.js";
import { Operands } from "../functions/operands.js";
import type { Call, MapGroupsStep, Output, Plan, Step } from "../logical.js";
import { StepWriter } from "../step-writer.js";
import { type CallSyntax, type Syntax, scalar } from "../syntax.js";
import { columnsOf, uniqueColumns } from "../traverse.js";
import type { Field } from "../types.js";
import { functionName, resolveCall } from "./calls.js";
import { distinctOutputs, findColumn, readableColumn } from "./names.js";
import { admitNamesIn } from "./open-frames.js";
import { Resolver, type Scope } from "./resolver.js";
import { canAggregate, refuseWindowIn, rowResolver } from "./scopes.js";
import { limit, nameOf } from "./verbs.js";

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

/** `only` comes first, so that the call's own filter cannot fail on rows that are none of its business. */
const narrowed = (call: CallSyntax, only: Syntax): CallSyntax => ({
  ...call,
  filter: call.filter ? scalar("and", only, call.filter) : only,
});

/** With `only`, the expression's aggregates see just the rows where that is true. */
export type Results = readonly (readonly [name: string, expression: Syntax, only?: Syntax])[];

export function aggregate(input: Plan, keySyntax: readonly Syntax[], results: Results): Plan {
  const plan = admitNamesIn(input, [...keySyntax, ...results.map(([, expression]) => expression)]);
  const writer = new StepWriter(plan);
  const keys = resolveKeys(writer, plan, keySyntax);
  const calls: Call[] = [];
  const afterwards: Step[] = [];
  const scopeAt = (place: string, only: Syntax | undefined): Scope => ({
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
      const call = resolveCall(syntax.fn as FunctionName, only ? narrowed(syntax, only) : syntax, perRow, {
        name,
        canBeEmpty: keys.length === 0,
        forcesNullable: false,
      });
      calls.push(call);
      return call.column;
    },
  });
  const outputs = results.map(([name, syntax, only]) => ({
    name,
    column: new Resolver(writer, scopeAt(`agg(${describeValue(name)})`, only)).column(syntax, name),
  }));
  writer.add({ kind: "aggregate", keys: uniqueColumns(columnsOf(keys)), calls }, ...afterwards);
  return writer.finishWithOnly(
    distinctOutputs([...keys, ...outputs], "agg()", "Give the aggregate another name than the key."),
  );
}

export function distinct(plan: Plan, place = "distinct()"): Plan {
  if (plan.output.length === 0) return limit(plan, 1);
  const keys = plan.output.map(({ name }): Syntax => ({ kind: "name", name }));
  for (const { name } of plan.output) new Operands(place).notObject(readableColumn(plan, name, place));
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
