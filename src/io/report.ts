import { type Field, schemaWord } from "../../plan/types.js";
import type { Source } from "../engine/source.js";
import type { BaseReadOptions, ReadNote } from "./read-options.js";

export const quoted = (name: string): string => JSON.stringify(name);

/** Counts rows that are skipped for one reason, and remembers where the first few were. */
export class SkippedRows {
  private count = 0;
  private readonly lines: number[] = [];

  constructor(
    private readonly what: string,
    private readonly option?: string,
  ) {}

  add(line: number): void {
    if (this.count++ < 10) this.lines.push(line);
  }

  notes(): ReadNote[] {
    const { count, lines, what, option } = this;
    const where = `line${count > 1 ? "s" : ""} ${lines.join(", ")}${count > lines.length ? ", …" : ""}`;
    return count === 0 ? [] : [{ kind: "skipped", message: `Skipped ${what}: ${count} (${where}).`, option }];
  }
}

const schemaOf = (fields: readonly Field[]): Record<string, string> =>
  Object.fromEntries(fields.map((field) => [field.name, schemaWord(field)]));

export function reported(source: Source, notes: readonly ReadNote[], { onReport }: BaseReadOptions): Source {
  onReport?.({ rowCount: source.rowCount ?? 0, schema: schemaOf(source.fields), notes });
  return source;
}
