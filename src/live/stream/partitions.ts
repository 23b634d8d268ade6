// The partitions that a stream's stage holds: how they are found, kept small, forgotten, put back after an error, and saved.
import { fail } from "../../../plan/errors.js";
import type { Column } from "../../../plan/logical.js";
import { uniqueColumns } from "../../../plan/traverse.js";
import type { Cell } from "../../../plan/values/cell.js";
import { claimValues, tuning } from "../../engine/held/index.js";
import { cellIndex, keyReader, type Layout, type Row, type Sequence } from "../rows.js";
import { cellsEncoder, describeColumns } from "../saved/cells.js";
import { RowFormat, type SavedRow } from "./saved-rows.js";
import type { Store } from "./stage.js";

export const GROWING_STATE =
  "A stream keeps a state for every key that it has seen. Set idle, so that it forgets the quiet ones.";
/** The most entries of a `Map`, and the bytes for each that it asks for at once when it doubles. */
const [MOST_KEYS, GROWTH_BYTES] = [2 ** 24, 64];

/** As a sequence it has only its settled rows: those before which no other can come. */
export class Partition<Carried> implements Sequence {
  readonly key: unknown;
  /** In order: those that were handed on and may be read again, then those that wait. */
  rows: Row[] = [];
  /** How many of `rows` were handed on, and how many are settled. */
  sent = 0;
  length = 0;
  /** How many rows came before `rows`. */
  forgotten = 0;
  /** What the stage knows of the rows that were handed on. It is replaced, never changed. */
  carried: Carried | undefined;
  /** For the stage's queues: the time for which it is listed, and the waiting row. */
  due = Infinity;
  listed: Row | undefined;
  /** What it was before the current push touched it. */
  before: Pick<Partition<Carried>, "rows" | "sent" | "forgotten" | "carried"> | undefined;

  constructor(key: unknown) {
    this.key = key;
  }

  get isWaiting(): boolean {
    return this.sent < this.rows.length;
  }

  at(position: number): Row {
    return this.rows[position];
  }

  slice(from: number, to: number): Row[] {
    return this.rows.slice(from, to);
  }
}

/** A partition in which no row waits, as one array: `forgotten`, `carried`, and the cells that are read of each row. */
type Packed = unknown[];
const PACKED_CELLS = 2;

const NO_ROWS: readonly Row[] = [];

type SavedPartition = [forgotten: number, carried: unknown, handedOn: Cell[][], waiting: SavedRow[]];

/** What the stage knows about its own partitions. */
export interface Policy<Carried> {
  readonly layout: Layout;
  readonly partitionBy: readonly Column[];
  /** The columns that it still reads of a row that it has handed on. */
  readonly read: readonly Column[];
  readonly description: object;
  /** How many of the first rows it will not read again. The last row that was handed on always stays. */
  unread(partition: Partition<Carried>): number;
  /** Whether no row that can still come depends on a partition with this last row. Undefined if that is never so. */
  readonly hasExpired: ((last: Row) => boolean) | undefined;
  saveCarried(carried: Carried): unknown;
  restoreCarried(saved: never): Carried;
  /** Called when partitions were put back or restored, so that the stage's queues no longer describe them. */
  onReset(): void;
}

export class Partitions<Carried> implements Store {
  readonly description: unknown;
  /** The partitions that the current push may have changed. */
  readonly touched: Partition<Carried>[] = [];
  /** Every partition that is not packed, and so all that wait. */
  unpacked: Partition<Carried>[] = [];
  readonly #policy: Policy<Carried>;
  readonly #all = new Map<unknown, Partition<Carried> | Packed>();
  readonly #keyOf: (cells: readonly Cell[]) => unknown;
  readonly #read: readonly Column[];
  readonly #readIndexes: readonly number[];
  /** The cell that is the whole key, if there is one. */
  readonly #keyIndex: number;
  readonly #format: RowFormat;
  /** The rows that the current push brought. */
  #added = NO_ROWS;
  #packAt = 0;
  /** A search for expired partitions visits all, so it waits for a number of rows that grows with them. */
  #rowsUntilExpiry = 0;

  constructor(policy: Policy<Carried>) {
    const { layout, partitionBy, read, description } = policy;
    this.#policy = policy;
    this.#keyOf = keyReader(layout, partitionBy);
    this.#read = uniqueColumns([...partitionBy, ...read]);
    this.#readIndexes = this.#read.map((column) => cellIndex(layout, column));
    this.#keyIndex = partitionBy.length === 1 && partitionBy[0].type.kind === "string" ? this.#readIndexes[0] : -1;
    this.#format = new RowFormat(layout);
    this.description = { ...description, handedOn: describeColumns(this.#read), waiting: this.#format.description };
  }

  /** The partition of a row with these cells, unless it is packed or unknown. */
  find(cells: readonly Cell[]): Partition<Carried> | undefined {
    const found = this.#all.get(this.#keyOf(cells));
    return found instanceof Partition ? found : undefined;
  }

  /** Call before a partition is changed. */
  touch(partition: Partition<Carried>): void {
    if (partition.before) return;
    const { rows, sent, forgotten, carried } = partition;
    partition.before = { rows, sent, forgotten, carried };
    this.touched.push(partition);
  }

  /** Calls `insert` with each row and its partition, which is then touched. */
  add(rows: readonly Row[], insert: (partition: Partition<Carried>, row: Row) => void): void {
    this.#added = rows;
    for (let at = 0; at < rows.length; at++) {
      const key = this.#keyOf(rows[at].cells);
      const found = this.#all.get(key);
      const partition = found instanceof Partition ? found : this.#open(key, found);
      this.touch(partition);
      insert(partition, rows[at]);
    }
  }

  #rowAt(packed: readonly unknown[], start: number): Row {
    const cells = new Array<Cell>(this.#policy.layout.length);
    for (let at = 0; at < this.#readIndexes.length; at++) cells[this.#readIndexes[at]] = packed[start + at] as Cell;
    return { place: null, cells };
  }

  #unpack(key: unknown, packed: Packed | undefined): Partition<Carried> {
    const partition = new Partition<Carried>(key);
    if (!packed) return partition;
    for (let at = PACKED_CELLS; at < packed.length; at += this.#read.length)
      partition.rows.push(this.#rowAt(packed, at));
    partition.forgotten = packed[0] as number;
    partition.carried = packed[1] as Carried | undefined;
    partition.sent = partition.length = partition.rows.length;
    return partition;
  }

  #open(key: unknown, packed: Packed | undefined): Partition<Carried> {
    const { size } = this.#all;
    if (!packed && (size & (size - 1)) === 0) {
      if (size === MOST_KEYS)
        fail("LIMIT_EXCEEDED", `A window of a stream can hold ${MOST_KEYS} keys. ${GROWING_STATE}`);
      claimValues(GROWTH_BYTES * size, GROWING_STATE);
    }
    const partition = this.#unpack(key, packed);
    this.#all.set(key, partition);
    this.unpacked.push(partition);
    return partition;
  }

  #pack(partition: Partition<Carried>): Packed {
    const { key, rows, forgotten, carried } = partition;
    const unread = this.#policy.unread(partition);
    const packed = new Array<unknown>(PACKED_CELLS + (rows.length - unread) * this.#read.length);
    packed[0] = forgotten + unread;
    packed[1] = carried;
    for (let at = unread, next = PACKED_CELLS; at < rows.length; at++)
      // Equal strings may be separate copies, and the map holds one of them anyway.
      for (const index of this.#readIndexes) packed[next++] = index === this.#keyIndex ? key : rows[at].cells[index];
    return packed;
  }

  #packQuiet(): void {
    const waiting: Partition<Carried>[] = [];
    for (const partition of this.unpacked) {
      if (partition.isWaiting) waiting.push(partition);
      else if (partition.rows.length === 0) this.#all.delete(partition.key);
      else this.#all.set(partition.key, this.#pack(partition));
    }
    this.unpacked = waiting;
    this.#packAt = 2 * waiting.length + 4 * tuning.liveRows;
  }

  #hasExpired(held: Partition<Carried> | Packed): boolean {
    if (held instanceof Partition && (held.isWaiting || held.rows.length === 0)) return !held.isWaiting;
    const last =
      held instanceof Partition ? held.rows[held.sent - 1] : this.#rowAt(held, held.length - this.#read.length);
    return this.#policy.hasExpired?.(last) ?? false;
  }

  #forgetExpired(): void {
    for (const [key, held] of this.#all) if (this.#hasExpired(held)) this.#all.delete(key);
    this.unpacked = this.unpacked.filter(({ key }) => this.#all.has(key));
    this.#rowsUntilExpiry = this.#all.size + tuning.liveRows;
  }

  #endPush(): void {
    for (let partition = this.touched.pop(); partition; partition = this.touched.pop()) partition.before = undefined;
    this.#added = NO_ROWS;
  }

  commit(): void {
    for (const partition of this.touched) {
      const unread = partition.sent > 1 ? this.#policy.unread(partition) : 0;
      // Dropping rows moves all later ones, so it waits until that is worth it.
      if (unread === 0 || 2 * unread < partition.rows.length) continue;
      partition.rows = partition.rows.slice(unread);
      partition.forgotten += unread;
      partition.length -= unread;
      partition.sent -= unread;
    }
    this.#rowsUntilExpiry -= this.#added.length + 1;
    this.#endPush();
    if (this.#policy.hasExpired && this.#rowsUntilExpiry < 0) this.#forgetExpired();
    if (this.unpacked.length >= this.#packAt) this.#packQuiet();
  }

  rollBack(): void {
    const added = new Set(this.#added);
    for (const partition of this.touched) {
      const { rows, ...before } = partition.before as NonNullable<typeof partition.before>;
      Object.assign(partition, before, { rows: rows.filter((row) => !added.has(row)), length: before.sent });
    }
    this.#endPush();
    this.#policy.onReset();
  }

  *save(): Iterable<unknown> {
    const encodeHandedOn = cellsEncoder(this.#read, [...this.#readIndexes]);
    for (const [key, held] of this.#all) {
      if (this.#hasExpired(held)) continue;
      const partition = held instanceof Partition ? held : this.#unpack(key, held);
      const { rows, sent, forgotten, carried } = partition;
      const unread = sent > 1 ? this.#policy.unread(partition) : 0;
      yield [
        forgotten + unread,
        carried === undefined ? null : this.#policy.saveCarried(carried),
        rows.slice(unread, sent).map(({ cells }) => encodeHandedOn(cells)),
        rows.slice(sent).map(this.#format.save),
      ];
    }
  }

  restore([forgotten, saved, handedOn, waiting]: SavedPartition): void {
    const carried = saved === null ? undefined : this.#policy.restoreCarried(saved as never);
    const packed = new Array<unknown>(PACKED_CELLS + handedOn.length * this.#read.length);
    let next = 0;
    packed[next++] = forgotten;
    packed[next++] = carried;
    for (const cells of handedOn) for (const cell of cells) packed[next++] = cell;
    const rows = waiting.map(this.#format.restore);
    const key = this.#keyOf((rows[0] ?? this.#rowAt(packed, PACKED_CELLS)).cells);
    if (rows.length === 0) this.#all.set(key, packed);
    else {
      const partition = this.#open(key, packed);
      partition.rows = partition.rows.concat(rows);
      this.#policy.onReset();
    }
  }
}
