import { findSpan, gatherBytes, gatherFloats, scatterBytes, scatterFloats } from "../loops/moves.js";
import type { NumberArray, Scratch } from "../threads/scratch.js";
import { tuning } from "../tuning.js";
import type { Storage } from "../vector/move.js";
import type { Numbers } from "../vector/vector.js";

/**
 * The slots of a run of positions. They are visited in no order, so where they lie close together, their part of a
 * column is copied into the cache in one sweep and read or written there.
 */
export class TileSlots {
  readonly #scratch: Scratch;
  readonly order: Int32Array;
  /** The slots lie from here up to `end`. */
  readonly base: number = 0;
  readonly #end: number = 0;
  readonly #isCompact: boolean = false;

  constructor(scratch: Scratch, order: Int32Array) {
    this.#scratch = scratch;
    // Copies of a huge partition would not fit the cache, and would double its memory.
    const isSmall = order.length > 0 && order.length <= tuning.splitRows + tuning.tileRows;
    this.order = isSmall ? scratch.copyOf(order) : order;
    if (!isSmall) return;
    const span = scratch.ints(2);
    scratch.fast(findSpan)(this.order, order.length, span);
    [this.base, this.#end] = span;
    this.#isCompact = this.#end - this.base <= 4 * order.length;
  }

  /** No other task has a slot among these. */
  get isClosed(): boolean {
    return this.#isCompact && this.#end - this.base === this.order.length;
  }

  copyOf<Source extends NumberArray | null>(source: Source): Source {
    return this.#scratch.copyOf(source, this.base, this.#end);
  }

  /** A column's values at these positions. */
  gather(source: Storage): Storage {
    const { order } = this;
    const scratch = this.#scratch;
    const out = scratch.like(source, order.length);
    scratch.briefly(() => {
      const [from, base] = this.#isCompact ? [this.copyOf(source), this.base] : [source, 0];
      if (from instanceof Float64Array)
        scratch.fast(gatherFloats)(from, base, order, order.length, out as Float64Array);
      else scratch.fast(gatherBytes)(from, base, order, order.length, out as Uint8Array);
    });
    return out;
  }

  /** For closed slots: `fill` writes them in the cache, counting from `base`. */
  write(target: Numbers, fill: (out: Numbers) => void): void {
    const { base, order } = this;
    const scratch = this.#scratch;
    scratch.briefly(() => {
      const out = {
        values: scratch.floats(order.length),
        valid: target.valid && scratch.like(target.valid, order.length, base),
      };
      fill(out);
      target.values.set(out.values, base);
      if (out.valid) target.valid?.set(out.valid, base);
    });
  }

  /** Stores a value for each position. */
  scatter({ values, valid }: Numbers, target: Numbers): void {
    const { order } = this;
    const scratch = this.#scratch;
    const into = (base: number, out: Numbers): void => {
      scratch.fast(scatterFloats)(values, base, order, order.length, out.values);
      if (out.valid)
        scratch.fast(scatterBytes)(valid ?? scratch.bytes(order.length).fill(1), base, order, order.length, out.valid);
    };
    if (this.isClosed) this.write(target, (out) => into(this.base, out));
    else into(0, target);
  }
}
