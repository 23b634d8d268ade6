// Puts a column that was read as doubles into the smallest storage that holds it, on all threads.
import type { RunOptions } from "../../engine/options.js";
import { OUTSIDE_HEAP } from "../../engine/runtime/arrays.js";
import { host } from "../../engine/runtime/host.js";
import { type Chunked, chunksIn, defineRoutine, performInChunks, type Work } from "../../engine/runtime/job.js";
import type { Runtime } from "../../engine/runtime/runtime.js";
import { pauseIfDue } from "../../engine/runtime/slices.js";
import { tuning } from "../../engine/tuning.js";
import { maskedDoubles, readDoubles, readNumbers, writeNumbers } from "../../engine/vector/blocks.js";
import { compactVector } from "../../engine/vector/compact.js";
import {
  codeFormat,
  dataOfRows,
  type Format,
  formatFor,
  newStorage,
  type Storage,
} from "../../engine/vector/storage.js";
import { type Range, type Values, type Vector, valuesOf } from "../../engine/vector/vector.js";
import { fileLoops } from "../file-loops.js";
import { commonDivisor } from "../loops/columns.js";

/** Gives each chunk's minimum, maximum, and the step that divides all distances from `origin`, which is one of the values. */
const surveyChunks = defineRoutine<{ values: Values; origin: number; out: Float64Array } & Chunked>(
  "surveyWholes",
  ({ values: { storage, valid }, origin, out, rows, chunkRows }, chunk, scratch) => {
    const range = scratch.filledFloats(2, origin);
    let step = 0;
    scratch.inBlocks(chunk * chunkRows, Math.min((chunk + 1) * chunkRows, rows), (from, to) => {
      const numbers = maskedDoubles(
        scratch,
        readDoubles(scratch, storage, from, to),
        scratch.near(valid, from, to),
        origin,
      );
      scratch.loops.widenRange(numbers, to - from, range);
      step = fileLoops(scratch).commonStep(numbers, origin, step, to - from);
    });
    out.set([...range, step], 3 * chunk);
  },
  import.meta.url,
);

const storeChunks = defineRoutine<{ values: Values; out: Storage } & Chunked>(
  "storeNarrow",
  ({ values, out, rows, chunkRows }, chunk, scratch) =>
    scratch.inBlocks(chunk * chunkRows, Math.min((chunk + 1) * chunkRows, rows), (from, to) => {
      // The column lies outside the heap, where only JavaScript can write.
      const block = newStorage(scratch, out, to - from);
      writeNumbers(scratch, readNumbers(scratch, values, from, to), block, 0);
      dataOfRows(out, from, to).set(block.data as never);
    }),
  import.meta.url,
);

function* formatOf(runtime: Runtime, vector: Vector): Work<[Format, Range | null]> {
  const { type, length, storage, valid, dictionary } = vector;
  if (dictionary || type.kind === "boolean") return [codeFormat(dictionary?.size ?? 2), null];
  const origin = (storage.data[valid?.indexOf(1) ?? 0] as number | undefined) ?? 0;
  const out = runtime.floats(3 * chunksIn(length));
  yield* performInChunks(surveyChunks, { values: valuesOf(vector), origin, out }, length);
  let [min, max, step] = [origin, origin, 0];
  for (let at = 0; at < out.length; at += 3)
    [min, max, step] = [Math.min(min, out[at]), Math.max(max, out[at + 1]), commonDivisor(step, out[at + 2])];
  return [formatFor(min, max, step || 1), { min, max }];
}

/** As `compactVector`, and also for codes that are too wide. New storage lies outside the runtime's memory. */
export function* narrowed(runtime: Runtime, vector: Vector): Work<Vector> {
  const { type, length, storage, dictionary } = vector;
  if (!dictionary && (storage.kind !== "float64" || type.kind === "double" || vector.range))
    return compactVector(vector);
  const [format, range] = yield* formatOf(runtime, vector);
  if (format.kind === storage.kind) return { ...vector, range };
  const out = newStorage(OUTSIDE_HEAP, format, length);
  yield* performInChunks(storeChunks, { values: valuesOf(vector), out }, length);
  return { ...vector, storage: out, range };
}

export async function narrowVector(vector: Vector, { signal, threads }: RunOptions): Promise<Vector> {
  if (vector.length >= tuning.blockRows) return host.run((runtime) => narrowed(runtime, vector), { signal, threads });
  await pauseIfDue(signal);
  return compactVector(vector);
}
