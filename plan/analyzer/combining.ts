// The verbs that take a second frame.

import { describeValue, fail } from "../errors.js";
import { Operands } from "../functions/operands.js";
import { resolveScalar } from "../functions/scalar-signatures.js";
import type { Column, Import, JoinType, Output, Plan } from "../logical.js";
import { didYouMean } from "../suggest.js";
import { columnsOf, outputsFor } from "../traverse.js";
import { distinctOutputs, readableColumn } from "./names.js";
import { StepWriter } from "./step-writer.js";

const JOIN_TYPES: readonly JoinType[] = ["inner", "left", "right", "full", "semi", "anti"];

/** Both sides' columns of each name, cast to one type, and the other plan with just those as its output. */
function matchColumns(writer: StepWriter, plan: Plan, other: Plan, names: readonly string[], verb: string) {
  const otherWriter = new StepWriter(other);
  const pairs = names.map((name): { name: string; left: Column; right: Column } => {
    const [left, right] = new Operands(`${verb}()`).unify([
      readableColumn(plan.output, name, `the first frame of ${verb}()`),
      readableColumn(other.output, name, `the second frame of ${verb}()`),
    ]);
    return { name, left: writer.materialize(left), right: otherWriter.materialize(right) };
  });
  const keys = pairs.map(({ right }) => right);
  return {
    pairs,
    finishOther: (rest: readonly Output[]): Plan => otherWriter.finish(outputsFor([...keys, ...columnsOf(rest)])),
  };
}

/** As in Spark, the result has the keys, then the first frame's other columns, then the second's. */
export function join(plan: Plan, other: Plan, on: readonly string[], how: JoinType): Plan {
  if (!JOIN_TYPES.includes(how)) {
    const hint = didYouMean(String(how), JOIN_TYPES);
    fail("INVALID_ARGUMENT", `Unknown join type ${describeValue(how)}.${hint} Types: ${JOIN_TYPES.join(", ")}.`);
  }
  if (on.length === 0) {
    fail("INVALID_ARGUMENT", 'join() needs the names of its key columns, as in { on: ["id"] }.');
  }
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
  const rightOthers = how === "semi" || how === "anti" ? [] : others(other.output);
  // The keys may be cast for matching, but a right join gives the second frame's own.
  const ownKeys = how === "right" ? other.output.filter(({ name }) => on.includes(name)) : [];
  const rest = [
    ...others(plan.output).map(({ name, column }) => ({ name, column: fromLeft(column) })),
    ...rightOthers.map(({ name, column }) => ({ name, column: fromRight(column, name) })),
  ];
  const keys = pairs.map(({ name, left, right }) => {
    if (how === "right") return fromRight(ownKeys.find((key) => key.name === name)?.column ?? right, name);
    if (how !== "full") return readableColumn(plan.output, name, "join()");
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
  );
}

export function union(plan: Plan, other: Plan): Plan {
  const writer = new StepWriter(plan);
  const names = new Set([...plan.output, ...other.output].map(({ name }) => name));
  const { pairs, finishOther } = matchColumns(writer, plan, other, [...names], "union");
  const columns = pairs.map(({ name, left, right }) => ({
    column: writer.newColumn({ type: left.type, nullable: left.nullable || right.nullable }, name),
    left,
    from: right,
  }));
  writer.add({ kind: "union", other: finishOther([]), columns });
  return writer.finish(columns.map(({ column }) => ({ name: column.name, column })));
}
