import { atOnce, inSteps, type Steps } from "../engine/runtime/slices.js";

const encoder = new TextEncoder();
/** A byte-order mark inside a value is part of the value. */
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

export const encodeUtf8 = (text: string): Uint8Array => encoder.encode(text);

/** Throws a `TypeError` if the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return decoder.decode(bytes.subarray(start, end));
}

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);

export function* joiningBytes(parts: readonly Uint8Array[]): Steps<Uint8Array> {
  const joined = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
    yield;
  }
  return joined;
}

export const joinBytes = (parts: readonly Uint8Array[]): Uint8Array => atOnce(joiningBytes(parts));

/** Whether the bytes at `offset` are the characters of `mark`, each below 256. */
export function hasMark(bytes: Uint8Array, mark: string, offset = 0): boolean {
  for (let i = 0; i < mark.length; i++) if (bytes[offset + i] !== mark.charCodeAt(i)) return false;
  return true;
}

/** A copy with room for at least `length` elements. Doubling keeps repeated growth linear. */
export function grown<Items extends Uint8Array | Int32Array | Float64Array>(items: Items, length = 0): Items {
  const larger = new (items.constructor as new (length: number) => Items)(Math.max(length, items.length * 2));
  larger.set(items);
  return larger;
}

/** Elements that are copied between two pauses. The first write to each page of new memory is slow. */
const STEP_ELEMENTS = 1 << 16;

/** Copies `items` to the start of `larger`, with pauses. */
export function* movingTo<Items extends Uint8Array | Float64Array>(larger: Items, items: Items): Steps<Items> {
  yield* inSteps(items.length, (from, to) => larger.set(items.subarray(from, to), from), STEP_ELEMENTS);
  return larger;
}

/** Whether an array is about to need more room, and is so large that moving it in one go would hold up the event loop. */
export const isNearlyFull = (used: number, length: number): boolean => length >= STEP_ELEMENTS && used > 0.9 * length;
