import { remember } from "../../../plan/remember.js";
import type { Loops } from "../runtime/heap.js";
import type { Scratch } from "../runtime/scratch.js";
import { type Numbers, readDoubles, readWide } from "../vector/blocks.js";
import { fetchRows, gather } from "../vector/move.js";
import { bytesPerRow, newStorage, type Storage } from "../vector/storage.js";
import type { Mask, Values } from "../vector/vector.js";
import type { KernelCall } from "./call.js";

/** A tile gives the results of the positions from `from` up to `to`, and reads those from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly from: number;
  readonly to: number;
  readonly end: number;
  /** How many rows its first partition has before `start`, and its last one after `end`. */
  readonly rowsBefore: number;
  readonly rowsAfter: number;
}

/** Sorted rows as tiles read them; see `SortedRows` and `View`. */
export interface Positions {
  readonly order: Int32Array | null;
  readonly levels: Uint8Array;
  readonly partitionLevel: number;
  readonly peerLevel: number;
}

/** The most numbers of state that one call carries from a part of a partition to the next. */
export const CARRIED_PER_CALL = 16;

/** A run of sorted rows that is evaluated in one go. Its positions count from 0. */
export class Tile {
  readonly scratch: Scratch;
  readonly loops: Loops;
  readonly span: Span;
  readonly size: number;
  /** The slot at each position. Null if the positions are the slots from `span.start` on. */
  readonly order: Int32Array | null;
  readonly levels: Uint8Array;
  readonly peerLevel: number;
  /** Where each partition starts, and `size` after the last. A tile without rows has one empty partition. */
  readonly partitions: Int32Array;
  readonly partitionCount: number;
  readonly #known = new Map<unknown, unknown>();
  readonly #state: Float64Array;
  #stateUsed = 0;

  /** `state` is what the previous part of the first partition left, or all zero. The kernels update it. */
  constructor(
    scratch: Scratch,
    { order, levels, partitionLevel, peerLevel }: Positions,
    span: Span,
    state: Float64Array,
  ) {
    this.scratch = scratch;
    this.loops = scratch.loops;
    this.span = span;
    this.size = span.end - span.start;
    this.order = scratch.near(order, span.start, span.end);
    this.levels = scratch.near(levels, span.start, span.end);
    this.peerLevel = peerLevel;
    this.#state = state;
    const starts = scratch.ints(this.size + 2);
    starts[1] = 0;
    this.partitionCount = Math.max(1, this.loops.findPartitions(this.levels, this.size, partitionLevel, starts));
    this.partitions = starts.subarray(0, this.partitionCount + 1);
  }

  /** Computes something once per tile, so that calls share inputs, frame edges and aggregate states. */
  once<Value>(key: unknown, compute: () => Value): Value {
    return remember(this.#known, key, compute) as Value;
  }

  /** The next `length` numbers of the state. Every part of a partition runs the same kernels, so each finds its own. */
  carried(length: number): Float64Array {
    if (this.#stateUsed + length > this.#state.length) throw new Error("A kernel carries more than CARRIED_PER_CALL.");
    this.#stateUsed += length;
    return this.#state.subarray(this.#stateUsed - length, this.#stateUsed);
  }

  // These three read the tile's part of a column that is in slot order. Never write to what they give.

  mask(source: Mask): Mask {
    const { scratch, order, span } = this;
    if (source === null || order === null)
      return source && this.once(source, () => scratch.near(source, span.start, span.end));
    return this.once(source, () => {
      const out = scratch.bytes(this.size);
      gather(this.loops, 1, source, order, out);
      return out;
    });
  }

  doubles({ storage }: Values): Float64Array {
    return this.once(storage, () => this.#read(storage, readDoubles));
  }

  wide({ storage }: Values): BigInt64Array {
    return this.#read(storage, readWide);
  }

  #read<Array>(
    storage: Storage,
    widen: (scratch: Scratch, storage: Storage, from: number, to: number) => Array,
  ): Array {
    const { scratch, order, span, size } = this;
    if (order === null) return widen(scratch, storage, span.start, span.end);
    const sorted = newStorage(scratch, storage, size);
    fetchRows(this.loops, { data: storage.data, width: bytesPerRow(storage.kind) }, span.start, span.end);
    gather(this.loops, bytesPerRow(storage.kind), storage.data, order, sorted.data);
    return widen(scratch, sorted, 0, size);
  }
}

/** Gives a result for each position of the tile. Over groups, it gives one for each partition. */
export type Kernel = (tile: Tile, call: KernelCall) => Numbers;
