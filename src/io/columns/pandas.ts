// What pandas says about a table under the metadata key "pandas", in Parquet and Arrow alike.
import { type Field, INT } from "../../../plan/types.js";
import { buildVector } from "../../engine/vector/build.js";
import type { Vector } from "../../engine/vector/vector.js";
import type { ReadNote } from "../read-options.js";
import { quoted } from "../report.js";

/** An index of evenly spaced whole numbers, such as years. The file holds only its ends, and no column for it. */
export interface RangeIndex {
  readonly name: string;
  readonly start: number;
  readonly step: number;
  readonly length: number;
}

export interface PandasTable {
  /** An index without a name only numbers the rows, and is left out. */
  readonly index: RangeIndex | undefined;
  /** By column that pandas stores as a bare number: what the number counts. */
  readonly counts: ReadonlyMap<string, string>;
}

const UNITS: Readonly<Record<string, string>> = {
  s: "seconds",
  ms: "milliseconds",
  us: "microseconds",
  ns: "nanoseconds",
};

export const durationIn = (unit: string): string => `durations, read as numbers of ${UNITS[unit] ?? unit}`;

type Entry = Readonly<Record<string, unknown>>;

const entriesOf = (list: unknown): Entry[] =>
  Array.isArray(list) ? list.filter((entry) => typeof entry === "object" && entry !== null) : [];

function rangeOf({ kind, name, start, stop, step }: Entry): RangeIndex | undefined {
  if (kind !== "range" || name === null || name === undefined || step === 0) return undefined;
  if (![start, stop, step].every(Number.isSafeInteger)) return undefined;
  const [from, to, by] = [start, stop, step] as number[];
  return { name: String(name), start: from, step: by, length: Math.max(0, Math.ceil((to - from) / by)) };
}

function countOf({ field_name, name, numpy_type }: Entry): [column: string, meaning: string][] {
  const [, kind, unit] = /^(timedelta64|period)\[(.+)\]$/.exec(String(numpy_type)) ?? [];
  if (kind === undefined) return [];
  const periods = `pandas periods of frequency ${unit}, read as numbers that count from 1970`;
  return [[String(field_name ?? name), kind === "period" ? periods : durationIn(unit)]];
}

/** Metadata that cannot be understood says nothing, since the columns are sound without it. */
export function parsePandas(metadata: string | undefined): PandasTable {
  let parsed: Entry | null = null;
  try {
    parsed = JSON.parse(metadata ?? "null");
  } catch {
    // As if there were none.
  }
  return {
    index: entriesOf(parsed?.index_columns).map(rangeOf).find(Boolean),
    counts: new Map(entriesOf(parsed?.columns).flatMap(countOf)),
  };
}

export const noteOnCount = (column: string, meaning: string): ReadNote => ({
  kind: "changed",
  message: `Column ${quoted(column)} holds ${meaning}.`,
  column,
});

/** The column for the index that these files share, unless they have one of its name or it cannot be restored. */
export function indexField(
  files: readonly { readonly pandas: PandasTable; readonly rowCount: number }[],
  names: readonly string[],
  notes: ReadNote[],
): Field | undefined {
  const name = files.find(({ pandas }) => pandas.index)?.pandas.index?.name;
  if (name === undefined || names.includes(name)) return undefined;
  // A table that was filtered or split after it left pandas still carries the range of the whole.
  if (files.every(({ pandas: { index }, rowCount }) => index?.name === name && index.length === rowCount)) {
    return { name, type: INT, nullable: false };
  }
  notes.push({ kind: "skipped", message: `Skipped the pandas index ${quoted(name)}, which does not match the rows.` });
  return undefined;
}

export const indexVector = ({ start, step, length }: RangeIndex): Vector =>
  buildVector(INT, length, (row) => start + row * step);
