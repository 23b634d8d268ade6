import { blank, ints } from "./memory.js";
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
  for (let row = 0; row < mask.length; row++) mask[row] = values[row] !== 0 ? 1 : 0;
  return bothValid(mask, valid) as Uint8Array;
}

export function rowsIn(mask: Uint8Array): Int32Array {
  let count = 0;
  for (let row = 0; row < mask.length; row++) count += mask[row];
  // Writing before deciding avoids a branch that no processor could predict; the spare entry takes the last write.
  const rows = ints(count + 1, mask.length);
  for (let row = 0, next = 0; row < mask.length; row++) {
    rows[next] = row;
    next += mask[row];
  }
  return rows.subarray(0, count);
}
