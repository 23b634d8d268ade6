import { tuning } from "../tuning.js";

interface Buffer<Self> {
  readonly length: number;
  subarray(start: number, end: number): Self;
}

class Shelf<Array extends Buffer<Array>> {
  private readonly arrays: Array[] = [];
  used = 0;

  constructor(private readonly create: (length: number) => Array) {}

  take(length: number): Array {
    const at = this.used++;
    if (!(this.arrays[at]?.length >= length)) this.arrays[at] = this.create(length + (length >> 2));
    return this.arrays[at].subarray(0, length);
  }
}

/** Working arrays that one thread uses again for each tile, so they stay in cache. They come with old contents. */
export class Scratch {
  private readonly floatShelf = new Shelf<Float64Array>((length) => new Float64Array(length));
  private readonly intShelf = new Shelf<Int32Array>((length) => new Int32Array(length));
  private readonly byteShelf = new Shelf<Uint8Array>((length) => new Uint8Array(length));

  floats(length: number): Float64Array {
    return this.floatShelf.take(length);
  }

  ints(length: number): Int32Array {
    return this.intShelf.take(length);
  }

  bytes(length: number): Uint8Array {
    return this.byteShelf.take(length);
  }

  reset(): void {
    this.floatShelf.used = 0;
    this.intShelf.used = 0;
    this.byteShelf.used = 0;
  }
}

let idle: Scratch | undefined;

/**
 * Lends this thread's scratch memory to a task. It is away while in use, since a user's function may run another query
 * in the middle of a task. An unusually large task gets memory of its own, which is not kept.
 */
export function withScratch(rows: number, use: (scratch: Scratch) => void): void {
  if (rows > tuning.splitRows + tuning.tileRows) {
    use(new Scratch());
    return;
  }
  const scratch = idle ?? new Scratch();
  idle = undefined;
  use(scratch);
  scratch.reset();
  idle = scratch;
}
