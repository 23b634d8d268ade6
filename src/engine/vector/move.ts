// Copying column values between row orders.
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { bothValid } from "./masks.js";
import { blank } from "./memory.js";
import type { Numbers, Vector } from "./vector.js";

export type Storage = Float64Array | Uint8Array;

interface Move {
  readonly sources: readonly Storage[];
  readonly index: Int32Array;
  readonly out: readonly Storage[];
}

// Each loop exists once per array type, so that it stays monomorphic.
export function gatherFloats(
  source: Float64Array,
  index: Int32Array,
  start: number,
  end: number,
  out: Float64Array,
  at: number,
): void {
  for (let i = start, to = at; i < end; i++, to++) out[to] = source[index[i]];
}

export function gatherBytes(
  source: Uint8Array,
  index: Int32Array,
  start: number,
  end: number,
  out: Uint8Array,
  at: number,
): void {
  for (let i = start, to = at; i < end; i++, to++) out[to] = source[index[i]];
}

export function scatterFloats(
  source: Float64Array,
  at: number,
  index: Int32Array,
  start: number,
  end: number,
  out: Float64Array,
): void {
  for (let i = start, from = at; i < end; i++, from++) out[index[i]] = source[from];
}

export function scatterBytes(
  source: Uint8Array,
  at: number,
  index: Int32Array,
  start: number,
  end: number,
  out: Uint8Array,
): void {
  for (let i = start, from = at; i < end; i++, from++) out[index[i]] = source[from];
}

/** `out[i] = source[index[i]]` */
export const gather = overChunks("gather", ({ sources, index, out }: Move, start, end) => {
  sources.forEach((source, column) => {
    if (source instanceof Float64Array) gatherFloats(source, index, start, end, out[column] as Float64Array, start);
    else gatherBytes(source, index, start, end, out[column] as Uint8Array, start);
  });
});

/** `out[index[i]] = source[i]` */
export const scatter = overChunks("scatter", ({ sources, index, out }: Move, start, end) => {
  sources.forEach((source, column) => {
    if (source instanceof Float64Array) scatterFloats(source, start, index, start, end, out[column] as Float64Array);
    else scatterBytes(source, start, index, start, end, out[column] as Uint8Array);
  });
});

export const storageOf = ({ values, valid }: Numbers): Storage[] => (valid ? [values, valid] : [values]);

/** The given rows of each vector. */
export function* takeRows(vectors: readonly Vector[], rows: Int32Array): Work<Vector[]> {
  const taken = vectors.map((vector) => ({
    ...vector,
    values: blank.floats(rows.length),
    valid: vector.valid && blank.bytes(rows.length),
  }));
  yield* performInChunks(
    gather,
    { sources: vectors.flatMap(storageOf), index: rows, out: taken.flatMap(storageOf) },
    rows.length,
  );
  return taken;
}

/** Like `takeRows`, but row −1 is null. */
export function* takeRowsOrNull(vectors: readonly Vector[], rows: Int32Array): Work<Vector[]> {
  if (!rows.includes(-1)) return yield* takeRows(vectors, rows);
  const present = blank.bytes(rows.length);
  const inRange = blank.ints(rows.length);
  for (let i = 0; i < rows.length; i++) {
    present[i] = rows[i] < 0 ? 0 : 1;
    inRange[i] = Math.max(rows[i], 0);
  }
  return (yield* takeRows(vectors, inRange)).map((vector) => ({ ...vector, valid: bothValid(vector.valid, present) }));
}
