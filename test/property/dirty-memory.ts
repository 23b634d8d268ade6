// The engine's arrays come with any contents. In a short test those are mostly zeros, which hide a read of unwritten memory.
import { afterAll, beforeAll } from "vitest";

/** For the tests of the calling file, each array that these classes give out comes full of large numbers. */
export function useDirtyMemory(...allocators): void {
  const originals = allocators.map(({ prototype }) => prototype.array);
  beforeAll(() => {
    for (const [index, { prototype }] of allocators.entries()) {
      prototype.array = function (...args) {
        const array = originals[index].apply(this, args);
        new Uint8Array(array.buffer, array.byteOffset, array.byteLength).fill(0x5a);
        return array;
      };
    }
  });
  afterAll(() => {
    for (const [index, { prototype }] of allocators.entries()) prototype.array = originals[index];
  });
}
