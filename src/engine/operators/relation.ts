import { partitionKey } from "../../../plan/identity.js";
import type { Column, Output } from "../../../plan/logical.js";
import type { Operator } from "../../../plan/physical/nodes.js";
import type { Histogram } from "../group/histogram.js";
import type { Grouping } from "../keys/grouping.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Lookup } from "../scalar/columns.js";
import { groupRows } from "../sort/group-rows.js";
import { keepRows, type SortedRows } from "../sort/sorted-rows.js";
import type { Table } from "../table.js";
import { concatVectors } from "../vector/concat.js";
import type { Picking } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import { Holder } from "./holder.js";
import { LateColumns } from "./late-columns.js";

/** Some rows of a column, and then the rest. A chain of unions links its parts, and they are copied once at its end. */
type Parts = { readonly vector: Vector; readonly letGo: () => void } | readonly [Parts, Parts];

function leavesOf(root: Parts): Extract<Parts, { vector: Vector }>[] {
  const leaves: Extract<Parts, { vector: Vector }>[] = [];
  for (const stack = [root]; stack.length > 0; ) {
    const parts = stack.pop() as Parts;
    if ("vector" in parts) leaves.push(parts);
    else stack.push(parts[1], parts[0]);
  }
  return leaves;
}

/** The rows of a running query: its live columns, and what is known of their order. */
export class Relation {
  readonly runtime: Runtime;
  rows: number;
  readonly columns: Holder<number, Vector>;
  /** The live columns that `gather` has yet to put among `columns`. */
  readonly late: LateColumns;
  readonly orderings: Holder<number, SortedRows>;
  /** A histogram replaces the ordering with the same id. Only the next operator reads it. */
  readonly histograms: Holder<number, Histogram>;
  /** A lookup replaces the column with the same id by one value for each group. Only the expressions that come next read it. */
  readonly lookups: Holder<number, Lookup>;
  readonly #groupings: Holder<string, Grouping>;
  /** The columns that unions have made, until `settle` joins their parts. */
  #unsettled = new Map<number, Parts>();
  /** For measuring: the grouping that the last operator used. */
  lastGrouping: Grouping | undefined;

  constructor(runtime: Runtime, rows: number) {
    this.runtime = runtime;
    this.rows = rows;
    this.columns = new Holder(runtime);
    this.late = new LateColumns(runtime);
    this.orderings = new Holder(runtime);
    this.histograms = new Holder(runtime);
    this.lookups = new Holder(runtime);
    this.#groupings = new Holder(runtime);
  }

  readonly vectorOf = ({ id }: Column): Vector => this.columns.get(id) as Vector;

  readonly lookupOf = ({ id }: Column): Lookup | undefined => this.lookups.get(id);

  define(columns: readonly Column[], vectors: readonly Vector[]): void {
    for (const [index, { id }] of columns.entries()) this.columns.set(id, vectors[index]);
  }

  /** The arrays stay readable until the operator ends. */
  forget({ columns, orderings }: Operator["lastUseOf"]): void {
    for (const id of columns) for (const known of [this.columns, this.late, this.lookups]) known.delete(id);
    for (const id of orderings) for (const known of [this.orderings, this.histograms]) known.delete(id);
  }

  /** With `keep`, a later operator will group the same rows by the same keys. */
  *groupBy(keys: readonly Column[], keep: boolean): Work<Grouping> {
    const key = partitionKey(keys);
    const grouping = this.#groupings.get(key) ?? (yield* groupRows(this.runtime, keys.map(this.vectorOf), this.rows));
    if (keep) this.#groupings.set(key, grouping);
    else this.#groupings.delete(key);
    this.lastGrouping = grouping;
    return grouping;
  }

  /** Starts again with other rows. */
  replace(rows: number, columns: readonly Column[] = [], vectors: readonly Vector[] = []): void {
    this.rows = rows;
    for (const known of [this.columns, this.late, this.orderings, this.#groupings]) known.clear();
    this.define(columns, vectors);
  }

  /** Keeps the given rows, in that order. No ordering outlives this. */
  *take(rows: Int32Array, { present, ascending }: Picking = {}): Work {
    for (const [id, source] of this.columns.all()) this.late.set(id, { source, selection: null });
    yield* this.late.select({ rows, present, ascending });
    this.rows = rows.length;
    for (const known of [this.columns, this.orderings, this.#groupings]) known.clear();
  }

  /** Makes the columns ready for `vectorOf`. */
  *gather(columns: readonly Column[]): Work {
    for (const { id } of columns) if (this.late.get(id)) this.columns.set(id, yield* this.late.gather(id));
  }

  /** Keeps the rows that `mask` marks, which `rows` lists. Orderings outlive this. */
  *filter(mask: Uint8Array, rows: Int32Array): Work {
    if (rows.length === this.rows) return;
    const orderings = this.orderings.all();
    yield* this.take(rows, { ascending: true });
    for (const [id, sorted] of orderings) this.orderings.set(id, yield* keepRows(this.runtime, sorted, mask, rows));
  }

  #partsOf(column: Column): Parts {
    const vector = this.vectorOf(column);
    return this.#unsettled.get(column.id) ?? { vector, letGo: this.runtime.hold(vector) };
  }

  /** Puts the rows of `other` after these. Each of `columns` has the values of `left` here, and then those of `from` there. */
  append(other: Relation, columns: readonly { column: Column; left: Column; from: Column }[]): void {
    this.#unsettled = new Map(
      columns.map(({ column, left, from }) => [column.id, [this.#partsOf(left), other.#partsOf(from)] as const]),
    );
    this.replace(this.rows + other.rows);
  }

  /** Concatenates the parts that unions have linked. Every operator but a union calls this first. */
  *settle(): Work {
    const unsettled = [...this.#unsettled].map(([id, parts]) => [id, leavesOf(parts)] as const);
    this.#unsettled.clear();
    for (const [id, leaves] of unsettled)
      this.columns.set(
        id,
        yield* concatVectors(
          this.runtime,
          leaves[0].vector.type,
          leaves.map(({ vector }) => vector),
        ),
      );
    for (const leaf of new Set(unsettled.flatMap(([, leaves]) => leaves))) leaf.letGo();
  }

  toTable(output: readonly Output[]): Table {
    const fields = output.map(({ name, column: { type, nullable } }) => ({ name, type, nullable }));
    return { fields, vectors: output.map(({ column }) => this.vectorOf(column)), rowCount: this.rows };
  }
}
