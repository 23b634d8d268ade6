import { builtin } from "../platform.js";
import { tuning } from "../tuning.js";
import { currentArena } from "./arena.js";

export const canShareMemory = typeof SharedArrayBuffer === "function" && builtin("worker_threads") !== undefined;

/**
 * V8 does not count shared buffers when it decides to collect garbage, so dead ones would pile up without bound.
 * An ordinary buffer of the same size is counted, and costs no real memory since nothing touches it.
 */
export const ballastOf = (byteLength: number): unknown => Buffer.allocUnsafeSlow(Math.min(byteLength, 2 ** 30));

const ballast = new WeakMap<ArrayBufferLike, unknown>();
/** How much shared memory this thread has ever allocated. */
export let sharedBytes = 0;

function create(byteLength: number): ArrayBufferLike {
  if (!canShareMemory) return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  ballast.set(buffer, ballastOf(byteLength));
  sharedBytes += byteLength;
  return buffer;
}

/** Shared memory is filled an element at a time, so wide elements are quicker. */
function clear(buffer: ArrayBufferLike): void {
  const wide = new Float64Array(buffer, 0, Math.floor(buffer.byteLength / 8)).fill(0);
  new Uint8Array(buffer, wide.byteLength).fill(0);
}

function allocate(byteLength: number, rows: number, zeroed: boolean): ArrayBufferLike {
  if (rows < tuning.parallelRows) return new ArrayBuffer(byteLength);
  const taken = currentArena()?.take(byteLength, () => create(byteLength));
  if (taken?.used && zeroed) clear(taken.buffer);
  return taken?.buffer ?? create(byteLength);
}

// Zero-filled arrays that worker threads can see. `rows` is the size of the job that a small array serves.
export const floats = (length: number, rows = length): Float64Array =>
  new Float64Array(allocate(8 * length, rows, true));
export const ints = (length: number, rows = length): Int32Array => new Int32Array(allocate(4 * length, rows, true));
export const bytes = (length: number, rows = length): Uint8Array => new Uint8Array(allocate(length, rows, true));

/** The same with any contents, for an array that is about to be written in full. */
export const blank = {
  floats: (length: number): Float64Array => new Float64Array(allocate(8 * length, length, false)),
  ints: (length: number): Int32Array => new Int32Array(allocate(4 * length, length, false)),
  bytes: (length: number): Uint8Array => new Uint8Array(allocate(length, length, false)),
};

/** Frees a temporary array before its operator ends. */
export function release(array: ArrayBufferView | null): void {
  if (array) currentArena()?.release(array.buffer);
}
