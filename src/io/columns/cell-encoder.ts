import type { DataType } from "../../../plan/types.js";
import { type Exact, toExact } from "../../../plan/values/cell.js";
import type { Steps } from "../../engine/runtime/slices.js";
import { buildingVector, plainVector } from "../../engine/vector/build.js";
import type { Vector } from "../../engine/vector/vector.js";
import { ByteDictionary } from "./byte-dictionary.js";

export type Integers = ArrayLike<number> | BigInt64Array | BigUint64Array;

/** What turns a stored whole number into a cell: a factor, or nanoseconds, which round down to microseconds. */
export type Scaling = number | "nanos";

/** Turns one column's values into the numbers that its vector holds, in any order. */
export class CellEncoder {
  readonly strings = new ByteDictionary();
  private readonly large: bigint[] = [];

  constructor(readonly type: DataType) {}

  get hasLarge(): boolean {
    return this.large.length > 0;
  }

  /** A value beyond the safe integers stands as its index plus a half, which no exact value can equal. */
  exact(value: Exact): number {
    return typeof value === "number" ? value : this.large.push(value) - 0.5;
  }

  integers(stored: Integers, count: number, scaling: Scaling, into: Float64Array): void {
    if (!(stored instanceof BigInt64Array || stored instanceof BigUint64Array)) {
      for (let i = 0; i < count; i++) into[i] = stored[i];
      return;
    }
    // Reading the two halves avoids making a bigint per row.
    const halves = new Int32Array(stored.buffer, stored.byteOffset, count * 2);
    const signed = stored instanceof BigInt64Array;
    for (let i = 0; i < count; i++) {
      const high = signed ? halves[2 * i + 1] : halves[2 * i + 1] >>> 0;
      const low = halves[2 * i] >>> 0;
      const value = scaling === "nanos" ? thousandth(high, low) : (high * 2 ** 32 + low) * scaling;
      into[i] = Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value : this.exact(scaled(stored[i], scaling));
    }
  }

  /** Takes over `values`. */
  *finish(values: Float64Array, valid: Uint8Array | null): Steps<Vector> {
    const { type, large } = this;
    if (type.kind === "string") return plainVector(type, values, valid, yield* this.strings.toDictionary());
    const isLarge = (value: number, row: number): boolean => value % 1 !== 0 && valid?.[row] !== 0;
    if (large.length === 0 || !values.some(isLarge)) return plainVector(type, values, valid);
    return yield* buildingVector(type, values.length, (row) =>
      valid?.[row] === 0 ? null : values[row] % 1 === 0 ? values[row] : large[values[row] - 0.5],
    );
  }
}

function thousandth(high: number, low: number): number {
  const quotient = Math.floor(high / 1000);
  return quotient * 2 ** 32 + Math.floor(((high - quotient * 1000) * 2 ** 32 + low) / 1000);
}

function scaled(value: bigint, scaling: Scaling): Exact {
  if (scaling !== "nanos") return toExact(value * BigInt(scaling));
  return toExact(value / 1000n - (value % 1000n < 0n ? 1n : 0n));
}
