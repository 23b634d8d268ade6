import { fail } from "../errors.js";
import type { Column, Output } from "../logical.js";
import { didYouMean, listNames } from "../suggest.js";

export function findColumn(columns: readonly Output[], name: string, place: string): Column {
  const found = columns.find((output) => output.name === name);
  if (found) return found.column;
  const names = columns.map((output) => output.name);
  const problem = `Unknown column ${JSON.stringify(name)} in ${place}.`;
  const hint = /^-|(^|\s)(a|de)sc$/i.test(name) ? " For a direction, write col(name).desc()." : "";
  return fail("UNKNOWN_COLUMN", `${problem}${didYouMean(name, names) || hint} Columns: ${listNames(names)}.`);
}

/** A column whose values are about to be read, under the name that the user knows it by. */
export function readableColumn(columns: readonly Output[], name: string, place: string): Column {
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
