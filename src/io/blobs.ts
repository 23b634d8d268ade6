/** In a test's jsdom, Node's own `Blob` is not the global one. */
export const isBlob = (value: unknown): value is Blob =>
  value instanceof Blob || /^\[object (Blob|File)\]$/.test(Object.prototype.toString.call(value));

/** jsdom's `Blob` has neither `arrayBuffer()` nor `stream()`, and only a `FileReader` can read it. */
export async function bytesOfBlob(blob: Blob): Promise<Uint8Array> {
  if (typeof blob.arrayBuffer === "function") return new Uint8Array(await blob.arrayBuffer());
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(new Uint8Array(reader.result as ArrayBuffer));
    reader.onerror = () => reject(reader.error);
    reader.readAsArrayBuffer(blob);
  });
}
