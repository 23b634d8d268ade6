import { fail } from "../../../plan/errors.js";
import { didYouMean, listNames } from "../../../plan/suggest.js";
import { type Field, parseSchema } from "../../../plan/types.js";
import type { BaseReadOptions, ReadNote, TextOptions } from "../read-options.js";
import { quoted } from "../report.js";

/** What the user said about columns: `isComplete` for a schema, which also drops the others. */
export interface Declared {
  readonly fields: readonly Field[];
  readonly isComplete: boolean;
}

/** A column to read: where it is among the file's, what it will be called, and its type if the user gave one. */
export interface Selected {
  readonly index: number;
  readonly name: string;
  readonly declared: Field | undefined;
}

export function declaredIn({ schema, types }: BaseReadOptions & TextOptions): Declared {
  if (schema !== undefined && types !== undefined) {
    fail("INVALID_ARGUMENT", "Give schema or types, not both: schema keeps only its columns, and types keeps all.");
  }
  const isComplete = schema !== undefined;
  return { fields: isComplete ? parseSchema(schema) : types === undefined ? [] : parseSchema(types), isComplete };
}

/** Equal for names that differ only in case, spacing, inner underscores or how accents are composed. */
export const looseName = (name: string): string =>
  name
    .normalize("NFC")
    .toLowerCase()
    .replace(/\s+/g, "")
    .replace(/(?<=[^_])_+/g, "");

/** Numbers repeated names from 2, and names the nameless as Spark does. */
function distinctNames(stored: readonly string[], allowsEmpty: boolean): string[] {
  const taken = new Set(stored);
  const uses = new Map<string, number>();
  return stored.map((given, index) => {
    const base = given === "" && !allowsEmpty ? `_c${index}` : given;
    const isFirst = base === given && !uses.has(base);
    let count = uses.get(base) ?? 1;
    let name = base;
    while (!isFirst && taken.has(name)) name = `${base}_${++count}`;
    uses.set(base, count);
    taken.add(name);
    return name;
  });
}

function findColumn(name: string, names: readonly string[], claimed: ReadonlySet<string>, label: string): number {
  const wanted = looseName(name);
  const near = names.filter((other) => !claimed.has(other) && looseName(other) === wanted);
  if (near.length === 1) return names.indexOf(near[0]);
  if (near.length > 1) {
    const choices = near.map(quoted).join(" and ");
    fail("AMBIGUOUS_FILE", `In ${label}, both ${choices} could be ${quoted(name)}. Spell the name as the file does.`);
  }
  const known = `Its columns: ${listNames(names)}.`;
  return fail("UNKNOWN_COLUMN", `There is no column ${quoted(name)} in ${label}.${didYouMean(name, names)} ${known}`);
}

/** Matches the user's columns to the `stored` names of a file, where `allowsEmpty` says that "" is a name like any other. */
export function selectColumns(
  stored: readonly string[],
  user: Declared,
  label: string,
  notes: ReadNote[],
  allowsEmpty = true,
): Selected[] {
  const names = distinctNames(stored, allowsEmpty || user.fields.some(({ name }) => name === ""));
  const positions = new Map(names.map((name, index) => [name, index]));
  const claimed = new Set(user.fields.map(({ name }) => name));
  const selected = new Map<number, Selected>();
  for (const declared of user.fields) {
    const index = positions.get(declared.name) ?? findColumn(declared.name, names, claimed, label);
    claimed.add(names[index]);
    selected.set(index, { index, name: declared.name, declared });
  }
  for (const [index, name] of names.entries()) {
    const isDropped = user.isComplete && !selected.has(index);
    if (isDropped && name !== stored[index] && claimed.has(stored[index])) {
      const advice = `Put both ${quoted(stored[index])} and ${quoted(name)} in the schema, and drop the one not needed.`;
      fail("AMBIGUOUS_FILE", `There is more than one column ${quoted(stored[index])} in ${label}. ${advice}`);
    }
    const column = selected.get(index)?.name ?? name;
    if (isDropped)
      notes.push({ kind: "skipped", message: `Skipped column ${quoted(name)}.`, column, option: "schema" });
    else if (column !== stored[index]) {
      const message = `Column ${index + 1}, ${quoted(stored[index])}, is named ${quoted(column)}.`;
      notes.push({ kind: "changed", message, column });
    }
  }
  if (user.isComplete) return [...selected.values()];
  return names.map((name, index) => selected.get(index) ?? { index, name, declared: undefined });
}
