import { tuning } from "../tuning.js";

export type NumberArray = Float64Array | Int32Array | Uint8Array;

type PartOf = <Array extends NumberArray | null>(column: Array) => Array;

interface ArrayType<Array> {
  readonly BYTES_PER_ELEMENT: number;
  new (length: number): Array;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): Array;
}

/** Gives the quickest form of a function from `loops/`. */
export type LoopChooser = <Loop extends (...args: never[]) => unknown>(loop: Loop) => Loop;

export const inJavaScript: LoopChooser = (loop) => loop;

/** The loops as WebAssembly, and the memory that they work in, which is free from `firstByte` on. */
export interface CompiledLoops {
  readonly buffer: ArrayBuffer;
  readonly firstByte: number;
  readonly fast: LoopChooser;
}

type Instantiate = (byteLength: number) => CompiledLoops | undefined;

let instantiate: Instantiate | undefined;

export function useWebAssembly(accelerator: Instantiate): void {
  instantiate = accelerator;
}

/** Room for the arrays of a few calls. Pages that nothing touches take no memory, and what does not fit is allocated apart. */
const BYTES_PER_ROW = 160;

/** A task's working arrays, which stay in cache from one task to the next. They come with old contents. */
export class Scratch {
  /** The loops that this gives are quickest on arrays from this object. */
  readonly fast: LoopChooser;
  readonly #buffer: ArrayBuffer;
  #used: number;

  constructor(rows: number) {
    const byteLength = rows * BYTES_PER_ROW;
    const instance = instantiate?.(byteLength);
    this.fast = instance?.fast ?? inJavaScript;
    this.#used = instance?.firstByte ?? 0;
    this.#buffer = instance?.buffer ?? new ArrayBuffer(Math.min(byteLength, 2 ** 25));
  }

  #take<Array>(Type: ArrayType<Array>, length: number, misalignment = 0): Array {
    const start = this.#used + misalignment;
    const end = 8 * Math.ceil((start + length * Type.BYTES_PER_ELEMENT) / 8);
    if (end > this.#buffer.byteLength) return new Type(length);
    this.#used = end;
    return new Type(this.#buffer, start, length);
  }

  floats(length: number): Float64Array {
    return this.#take<Float64Array>(Float64Array, length);
  }

  ints(length: number): Int32Array {
    return this.#take<Int32Array>(Int32Array, length);
  }

  bytes(length: number): Uint8Array {
    return this.#take<Uint8Array>(Uint8Array, length);
  }

  /** For copying to or from `model` at `start`. Shared memory is copied byte by byte unless both sides are aligned alike. */
  like<Array extends NumberArray>(model: Array, length: number, start = 0): Array {
    return this.#take(
      model.constructor as ArrayType<Array>,
      length,
      (model.byteOffset + start * model.BYTES_PER_ELEMENT) % 8,
    );
  }

  copyOf<Array extends NumberArray | null>(source: Array, start = 0, end = source?.length ?? 0): Array {
    if (source === null) return source;
    const copy = this.like(source, end - start, start);
    copy.set(source.subarray(start, end));
    return copy;
  }

  /** Takes back the arrays that `use` took. */
  briefly<Result>(use: () => Result): Result {
    const used = this.#used;
    const result = use();
    this.#used = used;
    return result;
  }

  /** Visits a range of rows in blocks whose copies fit the cache. `part` copies the block's rows of a column. */
  inBlocks(start: number, end: number, visit: (part: PartOf, count: number, from: number) => void): void {
    for (let from = start; from < end; from += tuning.blockRows) {
      const to = Math.min(from + tuning.blockRows, end);
      this.briefly(() => visit((column) => this.copyOf(column, from, to), to - from, from));
    }
  }
}

const KEPT_ROWS = 300_000;
let idle: Scratch | undefined;

/**
 * Lends this thread's scratch memory to a task. It is away while in use, since a user's function may run another query
 * in the middle of a task. An unusually large task gets memory of its own, which is not kept.
 */
export function withScratch<Result>(rows: number, use: (scratch: Scratch) => Result): Result {
  if (rows > KEPT_ROWS) return use(new Scratch(rows));
  const scratch = idle ?? new Scratch(KEPT_ROWS);
  idle = undefined;
  const result = scratch.briefly(() => use(scratch));
  idle = scratch;
  return result;
}
