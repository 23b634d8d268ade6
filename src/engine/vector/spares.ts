import { floats, ints } from "./memory.js";

/**
 * Temporary arrays that one query has finished with. Using them again saves memory, and the page faults of fresh
 * memory, which cost as much as a pass over the data. They come back with old contents.
 */
export class Spares {
  private readonly spare: (Float64Array | Int32Array)[] = [];

  release(array: Float64Array | Int32Array | Uint8Array | null): void {
    if (array instanceof Float64Array || array instanceof Int32Array) this.spare.push(array);
  }

  floats(length: number): Float64Array {
    return (this.take(length, 8) as Float64Array | undefined) ?? floats(length);
  }

  ints(length: number): Int32Array {
    return (this.take(length, 4) as Int32Array | undefined) ?? ints(length);
  }

  clear(): void {
    this.spare.length = 0;
  }

  private take(length: number, bytesEach: number): Float64Array | Int32Array | undefined {
    const index = this.spare.findIndex((array) => array.length === length && array.BYTES_PER_ELEMENT === bytesEach);
    return index < 0 ? undefined : this.spare.splice(index, 1)[0];
  }
}
