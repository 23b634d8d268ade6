// Reading and writing a column a block at a time. Whatever its storage, a block is widened to one of three forms,
// so that each kernel and function needs few loops. A block that is read may be the column's own memory: never write to it.
import type { Allocator } from "../runtime/allocator.js";
import type { Scratch } from "../runtime/scratch.js";
import { type Codes, dataOfRows, isNarrow, type Storage } from "./storage.js";
import type { Mask, Values } from "./vector.js";

export interface Doubles {
  readonly form: "doubles";
  readonly data: Float64Array;
  readonly valid: Mask;
}

/** 128-bit whole numbers, as two elements each. */
export interface Wides {
  readonly form: "wide";
  readonly data: BigInt64Array;
  readonly valid: Mask;
}

export type Numbers = Doubles | Wides;

export const doublesOf = (data: Float64Array, valid: Mask = null): Doubles => ({ form: "doubles", data, valid });
export const widesOf = (data: BigInt64Array, valid: Mask = null): Wides => ({ form: "wide", data, valid });
export const countOf = ({ form, data }: Numbers): number => (form === "wide" ? data.length / 2 : data.length);

export function sliceNumbers({ form, data, valid }: Numbers, start: number, end: number): Numbers {
  const elements = form === "wide" ? 2 : 1;
  return {
    form,
    data: data.subarray(elements * start, elements * end),
    valid: valid?.subarray(start, end) ?? null,
  } as Numbers;
}

/** Codes that must be widened go into `room`, if that is given. */
export function readCodes(scratch: Scratch, codes: Codes, from: number, to: number, room?: Int32Array): Int32Array {
  const part = scratch.near(codes, from, to);
  if (part instanceof Int32Array) return part;
  const out = room ?? scratch.ints(part.length);
  if (part instanceof Uint8Array) scratch.loops.widenBytes(part, part.length, out);
  else scratch.loops.widenShorts(part, part.length, out);
  return out;
}

/** With `otherwise` for each null row, so that every code can be used as an index. */
export function readValidCodes(
  scratch: Scratch,
  codes: Codes,
  valid: Mask,
  from: number,
  to: number,
  otherwise = 0,
): Int32Array {
  const all = readCodes(scratch, codes, from, to);
  if (valid === null) return all;
  const out = scratch.ints(all.length);
  scratch.loops.replaceNulls(all, scratch.near(valid, from, to), otherwise, all.length, out);
  return out;
}

/** Whole numbers beyond 2^53 become the nearest doubles. */
export function readDoubles(scratch: Scratch, storage: Storage, from: number, to: number): Float64Array {
  if (storage.kind === "float64") return scratch.near(storage.data, from, to);
  const { loops } = scratch;
  const out = scratch.floats(to - from);
  scratch.briefly(() => {
    if (storage.kind === "uint16")
      loops.shortsToDoubles(
        scratch.near(storage.data as Uint16Array, from, to),
        storage.base,
        storage.step,
        out.length,
        out,
      );
    else if (isNarrow(storage))
      loops.codesToDoubles(readCodes(scratch, storage.data, from, to), storage.base, storage.step, out.length, out);
    else if (storage.kind === "int64") loops.longsToDoubles(scratch.near(storage.data, from, to), out.length, out);
    else loops.wideToDoubles(scratch.near(storage.data, 2 * from, 2 * to), out.length, out);
  });
  return out;
}

export function readWide(scratch: Scratch, storage: Storage, from: number, to: number): BigInt64Array {
  if (storage.kind === "int128") return scratch.near(storage.data, 2 * from, 2 * to);
  const out = scratch.longs(2 * (to - from));
  scratch.briefly(() => {
    if (storage.kind === "int64") scratch.loops.longsToWide(scratch.near(storage.data, from, to), to - from, out);
    else scratch.loops.doublesToWide(readDoubles(scratch, storage, from, to), to - from, out);
  });
  return out;
}

/** In the form that loses nothing. */
export function readNumbers(scratch: Scratch, { storage, valid }: Values, from: number, to: number): Numbers {
  const mask = scratch.near(valid, from, to);
  return storage.kind === "int64" || storage.kind === "int128"
    ? widesOf(readWide(scratch, storage, from, to), mask)
    : doublesOf(readDoubles(scratch, storage, from, to), mask);
}

const storageOfBlock = ({ form, data }: Numbers): Storage =>
  form === "wide" ? { kind: "int128", data } : { kind: "float64", data };

export const asDoubles = (scratch: Scratch, block: Numbers): Float64Array =>
  readDoubles(scratch, storageOfBlock(block), 0, countOf(block));
export const asWide = (scratch: Scratch, block: Numbers): BigInt64Array =>
  readWide(scratch, storageOfBlock(block), 0, countOf(block));

export function writeCodes(scratch: Scratch, codes: Int32Array, target: Codes, at: number): void {
  if (target instanceof Int32Array) scratch.copy(codes, target, at);
  else if (target instanceof Uint8Array) scratch.loops.narrowToBytes(codes, codes.length, target.subarray(at));
  else scratch.loops.narrowToShorts(codes, codes.length, target.subarray(at));
}

/** Stores a block's numbers from row `at` on. The storage must be able to hold those that are not null. */
export function writeNumbers(scratch: Scratch, block: Numbers, storage: Storage, at: number): void {
  const { loops } = scratch;
  const count = countOf(block);
  const target = dataOfRows(storage, at, at + count);
  scratch.briefly(() => {
    if (isNarrow(storage)) {
      const codes = storage.kind === "int32" ? (target as Int32Array) : scratch.ints(count);
      loops.doublesToCodes(asDoubles(scratch, block), storage.base, storage.step, count, codes);
      if (codes !== target) writeCodes(scratch, codes, storage.data, at);
    } else if (storage.kind === "int64") loops.wideToLongs(asWide(scratch, block), count, target as BigInt64Array);
    else scratch.copy(storage.kind === "int128" ? asWide(scratch, block) : asDoubles(scratch, block), target);
  });
}

/** Stores `count` bytes of a mask from row `at` on, if the target has a mask at all. */
export function writeMask(allocator: Allocator, mask: Mask, count: number, target: Mask, at: number): void {
  if (target === null) return;
  if (mask === null) allocator.loops.fillBytes(1, count, target.subarray(at));
  else allocator.loops.copyBytes(mask, count, target.subarray(at));
}

/** The rows that both masks have. It may be one of them. */
export function both(allocator: Allocator, a: Mask, b: Mask): Mask {
  if (a === null || b === null || a === b) return a ?? b;
  const out = allocator.bytes(a.length);
  allocator.loops.bothBytes(a, b, a.length, out);
  return out;
}

export function inverted(allocator: Allocator, mask: Uint8Array): Uint8Array {
  const out = allocator.bytes(mask.length);
  allocator.loops.invertBytes(mask, mask.length, out);
  return out;
}

/** The values, with `otherwise` for each row that the mask lacks. */
export function maskedDoubles(scratch: Scratch, values: Float64Array, mask: Mask, otherwise: number): Float64Array {
  if (mask === null) return values;
  const out = scratch.floats(values.length);
  scratch.loops.replaceNullDoubles(values, mask, otherwise, values.length, out);
  return out;
}
