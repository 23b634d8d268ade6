import { listMarked, markTrue } from "../loops/picks.js";
import { withScratch } from "../threads/scratch.js";
import { blank } from "./memory.js";
import type { Numbers } from "./vector.js";

/** A byte per row, 1 or 0. Null stands for all ones. */
export type Mask = Uint8Array | null;

export function bothValid(a: Mask, b: Mask): Mask {
  if (a === null || b === null || a === b) return a ?? b;
  const both = blank.bytes(a.length);
  for (let row = 0; row < both.length; row++) both[row] = a[row] & b[row];
  return both;
}

/** The rows where a boolean column is true. */
export function whereTrue({ values, valid }: Numbers): Uint8Array {
  const mask = blank.bytes(values.length);
  withScratch(0, (scratch) =>
    scratch.inBlocks(0, mask.length, (part, rows, from) => {
      const block = scratch.like(mask, rows, from);
      scratch.fast(markTrue)(part(values), part(valid), rows, block);
      mask.set(block, from);
    }),
  );
  return mask;
}

export function rowsIn(mask: Uint8Array): Int32Array {
  const rows = blank.ints(mask.length);
  let count = 0;
  withScratch(0, (scratch) =>
    scratch.inBlocks(0, mask.length, (part, size, from) => {
      const block = scratch.like(rows, size + 1, count);
      const found = scratch.fast(listMarked)(part(mask), from, size, block);
      rows.set(block.subarray(0, found), count);
      count += found;
    }),
  );
  return rows.subarray(0, count);
}
