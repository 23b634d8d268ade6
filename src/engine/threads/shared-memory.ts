/**
 * V8 does not count shared buffers when it decides to collect garbage, so dead ones would pile up without bound.
 * An ordinary buffer of the same size is counted, and costs no real memory since nothing touches it.
 */
export const ballastOf = (byteLength: number): unknown => Buffer.allocUnsafeSlow(Math.min(byteLength, 2 ** 30));

const ballast = new WeakMap<ArrayBufferLike, unknown>();
/** How much shared memory this thread has ever allocated. */
export let sharedBytes = 0;

export function createSharedBuffer(byteLength: number): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(byteLength);
  ballast.set(buffer, ballastOf(byteLength));
  sharedBytes += byteLength;
  return buffer;
}
