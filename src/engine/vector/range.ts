import { chunksIn, defineChunked, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { maskedDoubles, readDoubles } from "./blocks.js";
import { type Range, type Values, type Vector, valuesOf } from "./vector.js";

const findRanges = defineChunked<{ values: Values; out: Float64Array }>(
  "findRanges",
  ({ values: { storage, valid }, out }, start, end, scratch, chunk) => {
    const range = out.subarray(2 * chunk, 2 * chunk + 2);
    range.set([Infinity, -Infinity]);
    scratch.inBlocks(start, end, (from, to) => {
      const numbers = maskedDoubles(
        scratch,
        readDoubles(scratch, storage, from, to),
        scratch.near(valid, from, to),
        Number.NaN,
      );
      scratch.loops.widenRange(numbers, to - from, range);
    });
  },
);

/** The range of a column of whole numbers up to 2^53, or of a dictionary's codes. From 0 to 0 if it has no values. */
export function* rangeOf(runtime: Runtime, vector: Vector): Work<Range> {
  const { type, length, dictionary, range } = vector;
  if (dictionary) return { min: 0, max: Math.max(dictionary.size - 1, 0) };
  if (type.kind === "boolean") return { min: 0, max: 1 };
  if (range) return range;
  const out = runtime.floats(2 * chunksIn(length));
  yield* performInChunks(findRanges, { values: valuesOf(vector), out }, length);
  const found = [...out].filter(Number.isFinite).sort((a, b) => a - b);
  return { min: found[0] ?? 0, max: found.at(-1) ?? 0 };
}
