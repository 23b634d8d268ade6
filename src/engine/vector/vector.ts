import type { DataType } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";

/** A column without its type: all that a kernel or a worker thread sees. */
export interface Numbers {
  /** Allocated by `floats`. The entry of a null row means nothing. */
  readonly values: Float64Array;
  /** 1 for a value and 0 for null, a byte per row; null when every row has a value. */
  readonly valid: Uint8Array | null;
}

/**
 * An immutable column. Every type is held in one `Float64Array`, so that each hot loop sees one array type.
 * Without a pool, `values` are the cells themselves (booleans as 0 and 1). With one, they are indexes into it.
 */
export interface Vector extends Numbers {
  readonly type: DataType;
  /**
   * Strings always have a pool, with no entry twice. Lists and objects always have one. A bigint, decimal or timestamp
   * column has one only if some cell is beyond the safe integers. Those pools may repeat entries, and any pool may have
   * unused ones.
   */
  readonly pool: readonly Cell[] | null;
}

export function cellAt({ type, values, valid, pool }: Vector, row: number): Cell {
  if (valid !== null && valid[row] === 0) return null;
  if (pool !== null) return pool[values[row]];
  return type.kind === "boolean" ? values[row] !== 0 : values[row];
}

/** A view of the rows from `start` up to `end`. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  return { ...vector, values: vector.values.subarray(start, end), valid: vector.valid?.subarray(start, end) ?? null };
}
