import { fail } from "../errors.js";
import { formatName } from "../format.js";
import type { Column, Output, Plan } from "../logical.js";
import { didYouMean, listNames } from "../suggest.js";

/** The columns that a name can mean: a plan's, or only some of them. */
export type Namespace = Pick<Plan, "output"> & Partial<Pick<Plan, "scan" | "otherNames">>;

function hintFor(name: string, names: readonly string[]): string {
  const [holder, field] = name.split(".");
  if (field && names.includes(holder))
    return ` For a field, write col(${JSON.stringify(holder)}).getField(${JSON.stringify(field)}).`;
  const direction = /^-|(^|\s)(a|de)sc$/i.test(name) ? " For a direction, write col(name).desc()." : "";
  return didYouMean(name, names) || direction;
}

function adviceFor(name: string, { scan, otherNames }: Namespace): string {
  if (otherNames !== "undeclared" || scan?.some((column) => column.name === name)) return "";
  return ` If it is a getter, or an optional field that no row has, declare it: { types: { ${formatName(name)}: "double?" } }.`;
}

export function findColumn(columns: Namespace, name: string, place: string): Column {
  const found = columns.output.find((output) => output.name === name);
  if (found) return found.column;
  const names = columns.output.map((output) => output.name);
  const problem = `Unknown column ${JSON.stringify(name)} in ${place}.`;
  return fail(
    "UNKNOWN_COLUMN",
    `${problem}${hintFor(name, names)} Columns: ${listNames(names)}.${adviceFor(name, columns)}`,
  );
}

/** A column whose values are about to be read, under the name that the user knows it by. */
export function readableColumn(columns: Namespace, name: string, place: string): Column {
  const { id, type, nullable } = findColumn(columns, name, place);
  if (type.kind === "unsupported") {
    fail(
      "UNSUPPORTED",
      `Column ${JSON.stringify(name)} in ${place} cannot be read: ${type.description}. Leave it out with drop().`,
    );
  }
  return { kind: "column", id, name, type, nullable };
}

export function distinctOutputs(outputs: readonly Output[], place: string, advice: string): readonly Output[] {
  const seen = new Set<string>();
  for (const { name } of outputs) {
    if (seen.has(name))
      fail("DUPLICATE_COLUMN", `${place} would give two columns named ${JSON.stringify(name)}. ${advice}`);
    seen.add(name);
  }
  return outputs;
}
