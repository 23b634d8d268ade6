// What the kernels share that work on cells: lists and user functions.
import type { Cell } from "../../../plan/values/cell.js";
import type { Doubles } from "../vector/blocks.js";
import type { Mask } from "../vector/vector.js";
import type { Boxed, KernelCall } from "./call.js";
import { enoughRows } from "./counts.js";
import { type Frames, framesOf, repeatsPrevious } from "./frames.js";
import type { Tile } from "./tile.js";

export function cellReader(tile: Tile, { args, boxed }: KernelCall, index: number): (position: number) => Cell {
  const { cellOf } = (boxed as Boxed).args[index];
  const [numbers, valid] = [tile.doubles(args[index]), tile.mask(args[index].valid)];
  return (position) => (valid !== null && valid[position] === 0 ? null : cellOf(numbers[position]));
}

/** Collects a cell for each frame. Its numbers are indexes into the call's `cells`. */
export class CellResults implements Doubles {
  readonly form = "doubles";
  readonly data: Float64Array;
  readonly valid = null;
  readonly #frames: Frames;
  readonly #cells: Cell[];
  readonly #enough: Mask;

  constructor(tile: Tile, call: KernelCall) {
    this.#frames = framesOf(tile, call);
    this.data = tile.scratch.filledFloats(this.#frames.count, 0);
    this.#cells = (call.boxed as Boxed).cells;
    this.#enough = enoughRows(tile, call);
  }

  /** `compute` is not called for a frame that repeats the one before, nor for one whose result would be hidden. */
  set(frame: number, compute: (frame: number) => Cell): void {
    if (!repeatsPrevious(this.#frames, frame)) this.#cells.push(this.#enough?.[frame] === 0 ? null : compute(frame));
    this.data[frame] = this.#cells.length - 1;
  }

  setAll(compute: (frame: number) => Cell): this {
    for (let frame = 0; frame < this.#frames.count; frame++) this.set(frame, compute);
    return this;
  }
}
