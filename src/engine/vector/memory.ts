import { tuning } from "../tuning.js";
import { currentArena } from "./arena.js";

type CreateBuffer = (byteLength: number) => ArrayBufferLike;

let create: CreateBuffer = (byteLength) => new ArrayBuffer(byteLength);

export function useSharedMemory(accelerator: CreateBuffer): void {
  create = accelerator;
}

function allocate(byteLength: number, rows: number, zeroed: boolean): ArrayBufferLike {
  if (rows < tuning.parallelRows) return new ArrayBuffer(byteLength);
  return currentArena()?.take(byteLength, zeroed, create) ?? create(byteLength);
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
