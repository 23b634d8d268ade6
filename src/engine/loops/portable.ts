// The files of this folder are the engine's hottest loops, in the part of TypeScript that AssemblyScript also compiles.
// The build makes WebAssembly of them, with `portable.as` in place of this file; elsewhere they run as they stand.
// So: plain functions with names unique in the folder, no closures or objects, no `.length`, and `int` where a number is whole.

export type int = number;
export type Floats = Float64Array;
export type Ints = Int32Array;
export type Bytes = Uint8Array;

export const NO_FLOATS: Floats = new Float64Array(0);
export const NO_INTS: Ints = new Int32Array(0);

/** For a number from 0 that fits. */
export const toInt = (value: number): int => value | 0;
export const bit = (condition: boolean): int => +condition;
export const isNan = (value: number): boolean => Number.isNaN(value);
export const magnitude = (value: number): number => Math.abs(value);
export const least = (a: int, b: int): int => Math.min(a, b);
export const most = (a: int, b: int): int => Math.max(a, b);
export const leadingZeros = (word: int): int => Math.clz32(word);

export function copyFloats(from: Floats, to: Floats, start: int, end: int): void {
  to.set(from.subarray(start, end), start);
}

export function copyInts(from: Ints, to: Ints, start: int, end: int): void {
  to.set(from.subarray(start, end), start);
}

export function clearInts(array: Ints, count: int): void {
  array.fill(0, 0, count);
}

// These two use SIMD in WebAssembly.

/** Sets each of `out` to itself times `keep`, plus the whole part of its value's distance from `min` times `scale`. */
export function addScaled(
  values: Floats,
  start: int,
  end: int,
  min: number,
  scale: number,
  keep: int,
  out: Ints,
): void {
  for (let i = start; i < end; i++) out[i] = out[i] * keep + toInt((values[i] - min) * scale);
}

/** The least of some values, none of them NaN, after multiplying each by `sign`. */
export function leastOf(values: Floats, start: int, end: int, sign: number): number {
  let found = Infinity;
  for (let i = start; i < end; i++) if (values[i] * sign < found) found = values[i] * sign;
  return found;
}
