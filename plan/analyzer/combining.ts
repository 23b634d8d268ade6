// The verbs that take a second frame.

import { describeValue, fail } from "../errors.js";
import { Operands } from "../functions/operands.js";
import { resolveScalar } from "../functions/scalars/index.js";
import type { Column, Import, JoinType, Output, Plan } from "../logical.js";
import { StepWriter } from "../step-writer.js";
import { didYouMean } from "../suggest.js";
import { columnsOf, outputsFor } from "../traverse.js";
import { distinctOutputs, readableColumn } from "./names.js";
import { admitNames, isOpen } from "./open-frames.js";

const JOIN_TYPES: readonly JoinType[] = ["inner", "left", "right", "full", "semi", "anti"];

/** Both sides' columns of each name, cast to one type, and the other plan with just those as its output. */
function matchColumns(writer: StepWriter, plan: Plan, other: Plan, names: readonly string[], verb: "join" | "union") {
  const otherWriter = new StepWriter(other);
  const pairs = names.map((name): { name: string; left: Column; right: Column } => {
    const check = new Operands(`${verb}()`);
    const sides = [
      readableColumn(plan, name, `the first frame of ${verb}()`),
      readableColumn(other, name, `the second frame of ${verb}()`),
    ];
    if (verb === "join") for (const side of sides) check.notObject(side);
    const [left, right] = check.unify(sides);
    return { name, left: writer.materialize(left), right: otherWriter.materialize(right) };
  });
  const keys = pairs.map(({ right }) => right);
  return {
    pairs,
    finishOther: (rest: readonly Output[]): Plan => otherWriter.finish(outputsFor([...keys, ...columnsOf(rest)])),
  };
}

/** As in Spark, the result has the keys, then the first frame's other columns, then the second's. */
export function join(first: Plan, second: Plan, on: readonly string[], how: JoinType): Plan {
  if (!JOIN_TYPES.includes(how)) {
    const hint = didYouMean(String(how), JOIN_TYPES);
    fail("INVALID_ARGUMENT", `Unknown join type ${describeValue(how)}.${hint} Types: ${JOIN_TYPES.join(", ")}.`);
  }
  if (on.length === 0) {
    fail("INVALID_ARGUMENT", 'join() needs the names of its key columns, as in { on: ["id"] }.');
  }
  const [plan, other] = [admitNames(first, on), admitNames(second, on)];
  const writer = new StepWriter(plan);
  const { pairs, finishOther } = matchColumns(writer, plan, other, [...new Set(on)], "join");
  const imports: Import[] = [];
  const fromLeft = (column: Column): Column =>
    how === "right" || how === "full" ? { ...column, nullable: true } : column;
  const fromRight = (
    from: Column,
    name: string,
    nullable = from.nullable || how === "left" || how === "full",
  ): Column => {
    const column = writer.newColumn({ type: from.type, nullable }, name);
    imports.push({ column, from });
    return column;
  };
  const others = (outputs: readonly Output[]): Output[] => outputs.filter(({ name }) => !on.includes(name));
  const onlyFilters = how === "semi" || how === "anti";
  const rightOthers = onlyFilters ? [] : others(other.output);
  // The keys may be cast for matching, but a right join gives the second frame's own.
  const ownKeys = how === "right" ? other.output.filter(({ name }) => on.includes(name)) : [];
  const rest = [
    ...others(plan.output).map(({ name, column }) => ({ name, column: fromLeft(column) })),
    ...rightOthers.map(({ name, column }) => ({ name, column: fromRight(column, name) })),
  ];
  const keys = pairs.map(({ name, left, right }) => {
    if (how === "right") return fromRight(ownKeys.find((key) => key.name === name)?.column ?? right, name);
    if (how !== "full") return readableColumn(plan, name, "join()");
    const either = resolveScalar("coalesce", [fromLeft(left), fromRight(right, name)], "join()");
    return { ...either, nullable: left.nullable || right.nullable };
  });
  writer.add({
    kind: "join",
    how,
    other: finishOther([...ownKeys, ...rightOthers]),
    on: pairs.map(({ left, right }) => ({ left, right })),
    imports,
  });
  const keyOutputs = pairs.map(({ name }, index) => ({ name, column: writer.materialize(keys[index], name) }));
  return writer.finish(
    distinctOutputs([...keyOutputs, ...rest], "join()", "Rename or drop it on one side, or add it to `on`."),
    { otherNames: onlyFilters || isOpen(plan) ? plan.otherNames : (other.otherNames ?? plan.otherNames) },
  );
}

export function union(first: Plan, second: Plan): Plan {
  // An open frame has only the columns that were named so far, so the other's order counts.
  const outputs = isOpen(first) && !isOpen(second) ? [second.output, first.output] : [first.output, second.output];
  const names = new Set(outputs.flat().map(({ name }) => name));
  const [plan, other] = [admitNames(first, names), admitNames(second, names)];
  const writer = new StepWriter(plan);
  const { pairs, finishOther } = matchColumns(writer, plan, other, [...names], "union");
  const columns = pairs.map(({ name, left, right }) => ({
    column: writer.newColumn({ type: left.type, nullable: left.nullable || right.nullable }, name),
    left,
    from: right,
  }));
  writer.add({ kind: "union", other: finishOther([]), columns });
  return writer.finish(
    columns.map(({ column }) => ({ name: column.name, column })),
    {
      otherNames: isOpen(plan) ? other.otherNames : plan.otherNames,
    },
  );
}
