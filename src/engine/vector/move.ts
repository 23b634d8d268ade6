// Copying column values between row orders.

import { gatherBytes, gatherFloats, scatterBytes, scatterFloats, translateCodes } from "../loops/moves.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { inJavaScript, type LoopChooser, withScratch } from "../threads/scratch.js";
import { bothValid } from "./masks.js";
import { blank } from "./memory.js";
import type { Numbers, Vector } from "./vector.js";

export type Storage = Float64Array | Uint8Array;

interface Move {
  readonly sources: readonly Storage[];
  readonly index: Int32Array;
  readonly out: readonly Storage[];
}

/** `out[i] = source[index[i]]` */
export const gather = overChunks(({ sources, index, out }: Move, start, end) => {
  sources.forEach((source, column) => {
    const move = (fast: LoopChooser, from: Storage, rows: Int32Array, to: Storage): void =>
      from instanceof Float64Array
        ? fast(gatherFloats)(from, 0, rows, rows.length, to as Float64Array)
        : fast(gatherBytes)(from, 0, rows, rows.length, to as Uint8Array);
    if (source.length > end - start) {
      move(inJavaScript, source, index.subarray(start, end), out[column].subarray(start, end));
      return;
    }
    // A short source, such as a value per group, is worth copying to where the loop is quick.
    withScratch(0, (scratch) => {
      const table = scratch.copyOf(source);
      scratch.inBlocks(start, end, (part, rows, from) => {
        const block = scratch.like(source, rows);
        move(scratch.fast, table, part(index), block);
        out[column].set(block, from);
      });
    });
  });
});

/** `out[index[i]] = source[i]` */
export const scatter = overChunks(({ sources, index, out }: Move, start, end) => {
  const slots = index.subarray(start, end);
  sources.forEach((source, column) => {
    if (source instanceof Float64Array)
      scatterFloats(source.subarray(start, end), 0, slots, slots.length, out[column] as Float64Array);
    else scatterBytes(source.subarray(start, end), 0, slots, slots.length, out[column] as Uint8Array);
  });
});

export const translate = overChunks(
  ({ values, valid, table, out }: Numbers & { table: Float64Array; out: Float64Array }, start, end) =>
    withScratch(0, (scratch) => {
      const entries = table.length > end - start ? table : scratch.copyOf(table);
      scratch.inBlocks(start, end, (part, rows, from) => {
        const block = part(values);
        scratch.fast(translateCodes)(block, part(valid), entries, rows, block);
        out.set(block, from);
      });
    }),
);

/** For each row of a pooled vector, what `table` has for its entry. */
export function* translated({ values, valid }: Numbers, table: Float64Array): Work<Float64Array> {
  const out = blank.floats(values.length);
  yield* performInChunks(translate, { values, valid, table, out }, out.length);
  return out;
}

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
