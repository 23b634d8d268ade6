// From long to wide, and back.
import { fail } from "../errors.js";
import { Operands } from "../functions/operands.js";
import type { Literal, Plan } from "../logical.js";
import { StepWriter } from "../step-writer.js";
import { type Syntax, scalar } from "../syntax.js";
import { STRING } from "../types.js";
import { formatCell } from "../values/text.js";
import { aggregate } from "./grouping.js";
import { distinctOutputs, findColumn, readableColumn } from "./names.js";
import { admitNames, admitNamesIn } from "./open-frames.js";
import { rowResolver } from "./scopes.js";
import { type Named, nameOf } from "./verbs.js";

export interface Pivot {
  readonly column: Syntax;
  readonly values: readonly Literal[];
}

/** A number is named as JavaScript prints it, which is the name that the compiler works out. */
const labelOf = ({ value, type }: Literal): string =>
  type.kind === "timestamp" ? formatCell(value, type).replace(/ 00:00:00$/, "") : String(value);

/** Throws what `pivot()` should, before an aggregate follows. */
export function checkPivot(input: Plan, { column, values }: Pivot): void {
  const plan = admitNamesIn(input, [column]);
  const key = rowResolver(new StepWriter(plan), plan, "pivot()", "refused").key(column);
  for (const value of values) new Operands("pivot()").unify([key, value]);
}

/** Each cell is an aggregate with a filter, so an empty one is the aggregate of no rows. */
export function pivot(input: Plan, keys: readonly Syntax[], { column, values }: Pivot, results: Named): Plan {
  const taken = new Set(keys.map((key) => nameOf(key, "groupBy")));
  const cells = values.flatMap((value) => {
    const only = value.value === null ? scalar("isNull", column) : scalar("eq", column, value);
    return results.map(([suffix, expression]) => {
      const name = results.length > 1 ? `${labelOf(value)}_${suffix}` : labelOf(value);
      if (taken.has(name)) {
        const advice = "List each value once, and give a key of that name another with alias().";
        fail("DUPLICATE_COLUMN", `pivot() would give two columns named ${JSON.stringify(name)}. ${advice}`);
      }
      taken.add(name);
      return [name, expression, only] as const;
    });
  });
  return aggregate(admitNamesIn(input, [column]), keys, cells);
}

export function unpivot(
  input: Plan,
  ids: readonly string[],
  names: readonly string[],
  nameColumn: string,
  valueColumn: string,
): Plan {
  const place = "unpivot()";
  const check = new Operands(place);
  if (names.length === 0) check.refuse("needs at least one column to turn into rows.");
  const plan = admitNames(input, [...ids, ...names]);
  const writer = new StepWriter(plan);
  const kept = ids.map((name) => ({ name, column: findColumn(plan, name, place) }));
  const values = check.unify(names.map((name) => readableColumn(plan, name, place)));
  const inputs = names.map((name, index) => ({ name, column: writer.materialize(values[index]) }));
  const label = writer.newColumn({ type: STRING, nullable: false }, nameColumn);
  const value = writer.newColumn(
    { type: values[0].type, nullable: values.some(({ nullable }) => nullable) },
    valueColumn,
  );
  writer.add({ kind: "unpivot", inputs, label, value });
  const outputs = [...kept, { name: nameColumn, column: label }, { name: valueColumn, column: value }];
  return writer.finishWithOnly(
    distinctOutputs(outputs, place, "List each id once, and choose other names for the new columns."),
  );
}
