// The ways in which a column's numbers are stored.
import type { DataType } from "../../../plan/types.js";
import type { Exact } from "../../../plan/values/cell.js";
import { toExact } from "../../../plan/values/cell.js";
import { type ArrayType, type Memory, type NumberArray, partOf } from "../runtime/arrays.js";

/** Whole numbers from 0. */
export type Codes = Uint8Array | Uint16Array | Int32Array;

/** Whole numbers, each `base + step × code`. */
export interface Narrow {
  readonly kind: "uint8" | "uint16" | "int32";
  readonly data: Codes;
  readonly base: number;
  readonly step: number;
}

/** Doubles, or whole numbers up to 2^53. */
export interface Floating {
  readonly kind: "float64";
  readonly data: Float64Array;
}

/** Whole numbers of any size. An `int128` takes two elements, the low half first. */
export interface Wide {
  readonly kind: "int64" | "int128";
  readonly data: BigInt64Array;
}

export type Storage = Narrow | Floating | Wide;
export type StorageKind = Storage["kind"];
/** A storage without its data. */
export type Format = Omit<Narrow, "data"> | { readonly kind: Floating["kind"] | Wide["kind"] };

const LAYOUTS: Record<StorageKind, { readonly Type: ArrayType; readonly elements: number }> = {
  uint8: { Type: Uint8Array, elements: 1 },
  uint16: { Type: Uint16Array, elements: 1 },
  int32: { Type: Int32Array, elements: 1 },
  float64: { Type: Float64Array, elements: 1 },
  int64: { Type: BigInt64Array, elements: 1 },
  int128: { Type: BigInt64Array, elements: 2 },
};

export const isNarrow = (storage: Storage): storage is Narrow => "step" in storage;
export const isWide = (storage: Storage): storage is Wide => storage.kind === "int64" || storage.kind === "int128";
export const bytesPerRow = (kind: StorageKind): number => LAYOUTS[kind].elements * LAYOUTS[kind].Type.BYTES_PER_ELEMENT;

export const FLOAT64: Format = { kind: "float64" };
/** The format of the codes below `count`. */
export const codeFormat = (count: number): Omit<Narrow, "data"> => ({
  kind: count <= 2 ** 8 ? "uint8" : count <= 2 ** 16 ? "uint16" : "int32",
  base: 0,
  step: 1,
});

/** The smallest format for whole numbers from `min` to `max` that differ by multiples of `step`. */
export function formatFor(min: number, max: number, step: number): Format {
  const count = (max - min) / step + 1;
  return max - min <= Number.MAX_SAFE_INTEGER && count < 2 ** 31 - 2
    ? { ...codeFormat(count), base: min, step }
    : FLOAT64;
}

/** The format that holds every value of an exact type. */
export const wideFormat = (type: DataType): Format => ({
  kind: type.kind === "decimal" && type.precision > 18 ? "int128" : "int64",
});

export function newStorage(memory: Memory, format: Format, rows: number): Storage {
  const { Type, elements } = LAYOUTS[format.kind];
  return withData(format, memory.array(Type, rows * elements));
}

/** Spelt out, since a spread with a new key gives each object a shape of its own in Node 20, which slows every reader. */
export const withData = (format: Format, data: NumberArray): Storage =>
  ("step" in format
    ? { kind: format.kind, base: format.base, step: format.step, data }
    : { kind: format.kind, data }) as Storage;

export const storageOfCodes = (data: Codes): Narrow =>
  withData(codeFormat(2 ** (8 * data.BYTES_PER_ELEMENT)), data) as Narrow;

/** The data of the rows from `start` up to `end`. */
export function dataOfRows({ kind, data }: Storage, start: number, end: number): NumberArray {
  const { elements } = LAYOUTS[kind];
  return partOf(data, start * elements, end * elements);
}

export function numberAt(storage: Storage, row: number): Exact {
  switch (storage.kind) {
    case "float64":
      return storage.data[row];
    case "int64":
      return toExact(storage.data[row]);
    case "int128":
      return toExact((storage.data[2 * row + 1] << 64n) | BigInt.asUintN(64, storage.data[2 * row]));
    default:
      return storage.base + storage.step * storage.data[row];
  }
}

export function setWide({ kind, data }: Wide, row: number, value: Exact): void {
  const whole = BigInt(value);
  if (kind === "int64") data[row] = whole;
  else {
    data[2 * row] = whole;
    data[2 * row + 1] = whole >> 64n;
  }
}
