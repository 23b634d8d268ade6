import { builtin } from "../platform.js";
import { tuning } from "../tuning.js";

export const canShareMemory = typeof SharedArrayBuffer === "function" && builtin("worker_threads") !== undefined;

const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();

/**
 * V8 does not count shared buffers when it decides to collect garbage, so dead ones would pile up without bound.
 * An ordinary buffer of the same size is counted, and costs no real memory while nothing touches it.
 */
export function weigh(buffer: ArrayBufferLike): void {
  if (!ballast.has(buffer)) ballast.set(buffer, new ArrayBuffer(buffer.byteLength));
}

function allocate(length: number, bytesEach: number, rows: number): ArrayBufferLike {
  if (!canShareMemory || rows < tuning.parallelRows) return new ArrayBuffer(length * bytesEach);
  const buffer = new SharedArrayBuffer(length * bytesEach);
  weigh(buffer);
  return buffer;
}

// Zero-filled arrays that worker threads can see. `rows` is the size of the job that a small array serves.
export const floats = (length: number, rows = length): Float64Array => new Float64Array(allocate(length, 8, rows));
export const ints = (length: number, rows = length): Int32Array => new Int32Array(allocate(length, 4, rows));
export const bytes = (length: number, rows = length): Uint8Array => new Uint8Array(allocate(length, 1, rows));
