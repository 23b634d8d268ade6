import { partitionKey } from "../../../plan/identity.js";
import type { Column, Output } from "../../../plan/logical.js";
import type { Operator } from "../../../plan/physical/nodes.js";
import { type Grouping, groupRows } from "../group/grouping.js";
import { keepRows, type Partitioning, type SortedRows } from "../sort/ordering.js";
import type { Table } from "../table.js";
import type { Work } from "../threads/job.js";
import { takeRows, takeRowsOrNull } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";

/** The rows of a running query: its live columns, and what is known of their order. */
export class Batch {
  readonly columns = new Map<number, Vector>();
  readonly orderings = new Map<number, SortedRows>();
  /** For measuring. */
  onGrouping?: (grouping: Grouping) => void;
  readonly partitionings = new Map<string, Partitioning>();

  constructor(public rowCount: number) {}

  readonly vectorOf = ({ id }: Column): Vector => this.columns.get(id) as Vector;

  define(columns: readonly Column[], vectors: readonly Vector[]): void {
    for (const [index, { id }] of columns.entries()) this.columns.set(id, vectors[index]);
  }

  forget({ columns, orderings }: Operator["lastUseOf"]): void {
    for (const id of columns) this.columns.delete(id);
    for (const id of orderings) this.orderings.delete(id);
  }

  *partitionBy(keys: readonly Column[], keep: boolean): Work<Partitioning> {
    const key = partitionKey(keys);
    const partitioning = this.partitionings.get(key) ?? {
      grouping: yield* groupRows(keys.map(this.vectorOf), this.rowCount),
    };
    if (keep) this.partitionings.set(key, partitioning);
    else this.partitionings.delete(key);
    this.onGrouping?.(partitioning.grouping);
    return partitioning;
  }

  /** Starts again with other rows. */
  replace(rowCount: number, columns: readonly Column[], vectors: readonly Vector[]): void {
    this.rowCount = rowCount;
    for (const known of [this.columns, this.orderings, this.partitionings]) known.clear();
    this.define(columns, vectors);
  }

  /** Keeps the given rows, in that order; −1 gives a row of nulls. Orderings outlive this only when it is a filter. */
  *take(rows: Int32Array, how: "filter" | "reorder" | "outer"): Work {
    const ids = [...this.columns.keys()];
    const vectors = yield* (how === "outer" ? takeRowsOrNull : takeRows)([...this.columns.values()], rows);
    const orderings = how === "filter" ? [...this.orderings] : [];
    this.replace(rows.length, [], []);
    for (const [index, id] of ids.entries()) this.columns.set(id, vectors[index]);
    for (const [id, sorted] of orderings) this.orderings.set(id, keepRows(sorted, rows));
  }

  toTable(output: readonly Output[]): Table {
    const fields = output.map(({ name, column: { type, nullable } }) => ({ name, type, nullable }));
    return { fields, vectors: output.map(({ column }) => this.vectorOf(column)), rowCount: this.rowCount };
  }
}
