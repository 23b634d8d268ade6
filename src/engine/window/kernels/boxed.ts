// What the kernels share that work on cells: lists, wide sums and user functions.
import type { Cell } from "../../../../plan/values/cell.js";
import { cellAt, type Numbers } from "../../vector/vector.js";
import { repeatsPrevious } from "../frames.js";
import type { Boxed, Frames, KernelCall, Tile } from "../tile.js";
import { countsOf } from "./counts.js";

export function cellReader(tile: Tile, { args, boxed }: KernelCall, index: number): (position: number) => Cell {
  const vector = { ...(boxed as Boxed).args[index], ...tile.readNumbers(args[index]) };
  return (position) => cellAt(vector, position);
}

/** Collects a cell for each frame. */
export class CellResults implements Numbers {
  readonly #call: KernelCall;
  readonly #frames: Frames;
  readonly values: Float64Array;
  readonly valid = null;
  readonly #cells: Cell[];
  readonly #periods: Float64Array | null;

  constructor(tile: Tile, call: KernelCall, frames: Frames) {
    this.#call = call;
    this.#frames = frames;
    this.values = tile.scratch.floats(frames.count);
    this.#cells = (call.boxed as Boxed).cells;
    this.#periods = call.minPeriods > 0 ? countsOf(tile, call.counted, frames) : null;
  }

  /** `compute` is not called for a frame that repeats the one before, nor for one whose result would be hidden. */
  set(frame: number, compute: (frame: number) => Cell): void {
    if (!repeatsPrevious(this.#frames, frame))
      this.#cells.push(this.#periods && this.#periods[frame] < this.#call.minPeriods ? null : compute(frame));
    this.values[frame] = this.#cells.length - 1;
  }

  setAll(compute: (frame: number) => Cell): this {
    for (let frame = 0; frame < this.#frames.count; frame++) this.set(frame, compute);
    return this;
  }
}
