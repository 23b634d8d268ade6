// Copying values between orders. A gather is `out[i] = source[index[i]]`, and a scatter is `out[index[i]] = source[i]`.
// The number in a name is the width of a value in bits.
import { headStart } from "./head-start.js";
import {
  type Bytes,
  copyPair,
  type Floats,
  type Ints,
  type int,
  leadingZeros,
  type Shorts,
  toInt,
} from "./portable.js";

export function gather8(source: Bytes, index: Ints, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[i] = source[index[i]];
}

export function gather16(source: Shorts, index: Ints, count: int, out: Shorts): void {
  for (let i = 0; i < count; i++) out[i] = source[index[i]];
}

export function gather32(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) out[i] = source[index[i]];
}

export function gather64(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) copyPair(source, index[i], out, i);
}

export function gather128(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) {
    copyPair(source, 2 * index[i], out, 2 * i);
    copyPair(source, 2 * index[i] + 1, out, 2 * i + 1);
  }
}

export function scatter8(source: Bytes, index: Ints, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[index[i]] = source[i];
}

export function scatter16(source: Shorts, index: Ints, count: int, out: Shorts): void {
  for (let i = 0; i < count; i++) out[index[i]] = source[i];
}

export function scatter32(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) out[index[i]] = source[i];
}

export function scatter64(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) copyPair(source, i, out, index[i]);
}

export function scatter128(source: Ints, index: Ints, count: int, out: Ints): void {
  for (let i = 0; i < count; i++) {
    copyPair(source, 2 * i, out, 2 * index[i]);
    copyPair(source, 2 * i + 1, out, 2 * index[i] + 1);
  }
}

export function doublesToCodes(values: Floats, base: number, step: number, count: int, out: Ints): void {
  for (let i = headStart.doublesToCodes(values, base, step, count, out); i < count; i++)
    out[i] = toInt((values[i] - base) / step);
}

export function narrowToBytes(codes: Ints, count: int, out: Bytes): void {
  for (let i = headStart.narrowToBytes(codes, count, out); i < count; i++) out[i] = codes[i];
}

export function narrowToShorts(codes: Ints, count: int, out: Shorts): void {
  for (let i = headStart.narrowToShorts(codes, count, out); i < count; i++) out[i] = codes[i];
}

/** Copies the codes, with `otherwise` for each row that is not valid. */
export function replaceNulls(codes: Ints, valid: Bytes, otherwise: int, count: int, out: Ints): void {
  for (let i = headStart.replaceNulls(codes, valid, otherwise, count, out); i < count; i++)
    out[i] = (codes[i] & -valid[i]) | (otherwise & (valid[i] - 1));
}

/** Copies the values, with `otherwise` for each row that is not valid. */
export function replaceNullDoubles(values: Floats, valid: Bytes, otherwise: number, count: int, out: Floats): void {
  for (let i = headStart.replaceNullDoubles(values, valid, otherwise, count, out); i < count; i++)
    out[i] = valid[i] !== 0 ? values[i] : otherwise;
}

/**
 * Reads one byte of each cache line of some runs, and returns their sum only so that the reads are not optimized away.
 * WebAssembly cannot prefetch. Reads that depend on nothing wait for memory together, and a later loop that jumps about
 * in the runs then finds them in cache. Run r is from `starts[r]` up to `ends[r]`, in values of `width` bytes.
 */
export function touchRuns(bytes: Bytes, width: int, starts: Ints, ends: Ints, runs: int): int {
  let sum = 0;
  for (let run = 0; run < runs; run++) {
    const end = ends[run];
    for (let at = starts[run]; at < end; at += 64 >> (31 - leadingZeros(width))) sum = (sum + bytes[at * width]) | 0;
  }
  return sum;
}

/** As `touchRuns`, for the int at `stride` times each index. */
export function touchInts(table: Ints, index: Ints, stride: int, count: int): int {
  let sum = 0;
  for (let i = 0; i < count; i++) sum = (sum + table[index[i] * stride]) | 0;
  return sum;
}

/** As `touchRuns`, for one run. */
export function touchBytes(bytes: Bytes, count: int): int {
  let sum = 0;
  for (let i = 0; i < count; i += 64) sum = (sum + bytes[i]) | 0;
  return sum;
}
