import type { FunctionName, UserFunction } from "../../../plan/functions/names.js";
import type { Frame } from "../../../plan/logical.js";
import { remember } from "../../../plan/remember.js";
import type { DataType, Typed } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { NO_INTS } from "../loops/portable.js";
import type { Scratch } from "../threads/scratch.js";
import type { Mask } from "../vector/masks.js";
import type { Storage } from "../vector/move.js";
import type { Numbers, Vector } from "../vector/vector.js";
import { TileSlots } from "./tile-slots.js";

/** For each frame, the positions from `start` up to `end`, which is never less. */
export interface Ranges {
  readonly start: Int32Array;
  readonly end: Int32Array;
}

export interface Frames {
  readonly count: number;
  /** One range per frame, or with an exclusion the two or three parts that remain, in order. */
  readonly pieces: readonly Ranges[];
  /** No piece's edges ever move back. */
  readonly monotone: boolean;
}

export interface RangeKey extends Vector {
  readonly descending: boolean;
}

/** One call as a thread sees it, with its columns in slot order. */
export interface KernelCall {
  readonly fn: FunctionName;
  readonly parameter: number;
  readonly minPeriods: number;
  /** False when no result can be null. */
  readonly nullable: boolean;
  readonly args: readonly Numbers[];
  /** The rows that count for this function: those that pass its filter and, mostly, have no null argument. */
  readonly seen: Mask;
  /** The rows that count towards `minPeriods`. */
  readonly counted: Mask;
  /** Null for a function that ignores the frame, and for a group. */
  readonly frame: Frame | null;
  readonly rangeKey: RangeKey | null;
  /** Equal for calls with the same frames; `inputKey` is equal when they also see the same values. */
  readonly frameKey: string;
  readonly inputKey: string;
  /** Equal for calls that see the same values, whatever their frames. */
  readonly valuesKey: string;
  /** Present when the call works on cells and not on bare numbers, which keeps it on the main thread. */
  readonly boxed: Boxed | null;
}

export interface Boxed {
  readonly args: readonly { readonly type: DataType; readonly pool: Vector["pool"] }[];
  readonly result: Typed;
  readonly user: UserFunction | null;
  /** The kernel appends its results here, and outputs their indexes. */
  readonly cells: Cell[];
}

const NO_LEVELS = new Uint8Array(0);

/** A run of sorted rows that is evaluated in one go. Positions count from its start. */
export class Tile {
  readonly #order: Int32Array | null;
  readonly #base: number;
  readonly size: number;
  /** Where each partition starts, and `size` after the last. */
  partitions: Int32Array = NO_INTS;
  levels: Uint8Array = NO_LEVELS;
  peerLevel = 0;
  readonly #known = new Map<unknown, unknown>();

  readonly slots: TileSlots;

  /** Covers the positions from `base` up to `end`. Without an order, positions are slots. */
  constructor(
    readonly scratch: Scratch,
    order: Int32Array | null,
    base: number,
    end: number,
  ) {
    this.#order = order;
    this.#base = base;
    this.size = end - base;
    this.slots = new TileSlots(scratch, order?.subarray(base, end) ?? NO_INTS);
  }

  /** Computes something once per tile, so that calls share inputs, frame bounds and aggregate states. */
  once<Value>(key: unknown, compute: () => Value): Value {
    return remember(this.#known, key, compute) as Value;
  }

  /** This tile's part of a column, in sorted order. */
  read<Source extends Storage | null>(source: Source): Source {
    const { size, scratch } = this;
    const order = this.#order;
    const base = this.#base;
    if (source === null) return source;
    return this.once(source, () =>
      order === null ? scratch.copyOf(source, base, base + size) : this.slots.gather(source),
    ) as Source;
  }

  readNumbers({ values, valid }: Numbers): Numbers {
    return { values: this.read(values), valid: this.read(valid) };
  }
}

/** Gives a value per frame. `frames` is computed when it is first called. */
export type Kernel = (tile: Tile, call: KernelCall, frames: () => Frames) => Numbers;
