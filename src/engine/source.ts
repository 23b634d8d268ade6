import type { SourceRef } from "../../plan/logical.js";
import type { Demand } from "../../plan/physical/demand.js";
import type { DataType, Field } from "../../plan/types.js";
import type { Cell } from "../../plan/values/cell.js";
import type { Engine, RunOptions } from "./options.js";
import { compactTable, type Table } from "./table.js";

/** The data behind a plan's scan. */
export interface Source extends SourceRef {
  readonly fields: readonly Field[];
  /** The data, when it is in memory already. */
  readonly table?: Table;
  /**
   * Local Parquet files in row order, for an engine that scans the named columns in place. Text says why it could not.
   * Each call checks that the files are unchanged.
   */
  parquetFiles?(names: readonly string[]): readonly ParquetFile[] | string | undefined;
  /** The only engine that can read it, for data that lives on a cluster. */
  readonly engine?: Engine;
  /**
   * A table with at least the named columns, and the right `rowCount` even if there are none.
   * With `demands`, it may lack rows that none of them needs.
   */
  load(names: readonly string[], options: RunOptions, demands?: readonly Demand[]): Promise<LoadedTable>;
}

export interface LoadedTable extends Table {
  /** What was left unread, in words. */
  readonly skipped?: string;
}

export interface ParquetFile {
  readonly path: string;
  /** How many columns it stores. */
  readonly width: number;
  /** Where each of the named columns comes from. */
  readonly columns: readonly ParquetColumn[];
}

export type ParquetColumn =
  /** A `key=value` folder's value, or the null of a column that this file lacks. */
  | { readonly kind: "constant"; readonly value: Cell }
  /** A pandas index. */
  | { readonly kind: "range"; readonly start: number; readonly step: number }
  | {
      readonly kind: "stored";
      readonly index: number;
      readonly type: DataType;
      readonly mayHaveNulls: boolean;
      readonly mayHaveEarlyNanos: boolean;
      readonly hasOldCalendar: boolean;
    };

/** The handle that plans carry. It holds the data itself, since V8 marks what lies behind a `WeakMap` in long pauses. */
class SourceHandle implements SourceRef {
  readonly label: string;
  readonly rowCount: number | null;
  readonly #source: Source;

  constructor(source: Source, label: string) {
    this.label = label;
    this.rowCount = source.rowCount;
    this.#source = source;
    Object.freeze(this);
  }

  static sourceOf(ref: SourceRef): Source | undefined {
    return #source in ref ? ref.#source : undefined;
  }
}

export const registerSource = (source: Source, label = source.label): SourceRef => new SourceHandle(source, label);

export const sourceOf = (ref: SourceRef): Source => SourceHandle.sourceOf(ref) as Source;

/** For a query's result, whose storage stays as it is. */
export function resultSource(table: Table, label: string): Source {
  return { label, rowCount: table.rowCount, fields: table.fields, table, load: async () => table };
}

export const memorySource = (table: Table, label: string): Source => resultSource(compactTable(table), label);
