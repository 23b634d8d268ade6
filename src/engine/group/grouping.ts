import { fail } from "../../../plan/errors.js";
import { addDigit, listFirstRows, widenRange } from "../loops/groups.js";
import { withDistinctPool } from "../sort/ordinals.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import { blank, floats, ints } from "../vector/memory.js";
import type { Numbers, Vector } from "../vector/vector.js";
import { HashIds } from "./hash-ids.js";

/** An id below `count` for each row, equal exactly for equal keys. Some ids may have no row. */
export interface Grouping {
  readonly ids: Int32Array;
  readonly count: number;
}

/** A key whose values are whole, from `min`, with `size` codes. Null has the last one. */
interface Digit extends Numbers {
  readonly min: number;
  readonly size: number;
}

/** Reads the keys as the digits of one number. */
export const combineDigits = overChunks(({ digits, out }: { digits: readonly Digit[]; out: Int32Array }, start, end) =>
  withScratch(0, (scratch) =>
    scratch.inBlocks(start, end, (part, rows, from) => {
      const ids = scratch.ints(rows);
      for (const [index, { values, valid, min, size }] of digits.entries()) {
        scratch.fast(addDigit)(part(values), part(valid), min, size, index === 0 ? 0 : size, rows, ids);
      }
      out.set(ids, from);
    }),
  ),
);

export const findRange = overChunks(({ values, valid, out }: Numbers & { out: Float64Array }, start, end, chunk) =>
  withScratch(0, (scratch) => {
    const range = scratch.copyOf(Float64Array.of(Infinity, -Infinity));
    scratch.inBlocks(start, end, (part, rows) => scratch.fast(widenRange)(part(values), part(valid), rows, range));
    out.set(range, 2 * chunk);
  }),
);

/** The least and greatest value of a column of whole numbers; 0 and 0 if it has none. */
export function* rangeOf({ values, valid }: Numbers): Work<[min: number, max: number]> {
  const out = floats(2 * Math.ceil(values.length / tuning.chunkRows), values.length);
  yield* performInChunks(findRange, { values, valid, out }, values.length);
  const found = out.filter(Number.isFinite).sort();
  return [found[0] ?? 0, found.at(-1) ?? 0];
}

function* hashed(key: Numbers): Work<Digit> {
  const rows = key.values.length;
  const values = blank.floats(rows);
  const ids = new HashIds();
  for (let start = 0; start < rows; start += tuning.chunkRows) {
    ids.assign(key, start, Math.min(start + tuning.chunkRows, rows), values);
    yield;
  }
  return { values, valid: null, min: 0, size: ids.count };
}

function* digitOf(vector: Vector, mostCodes: number): Work<Digit> {
  const { type, values, valid, pool } = withDistinctPool(vector);
  if (type.kind === "double") return yield* hashed({ values, valid });
  const [min, max] = pool ? [0, Math.max(pool.length - 1, 0)] : yield* rangeOf({ values, valid });
  const size = max - min + (valid ? 2 : 1);
  return size <= mostCodes ? { values, valid, min, size } : yield* hashed({ values, valid });
}

/** Two digits as one, by hashing their pairs. A pair is exact in a double for any table that fits in memory. */
function* merged(first: Digit, second: Digit): Work<Digit> {
  const codeOf = ({ values, valid, min, size }: Digit, row: number): number =>
    valid !== null && valid[row] === 0 ? size - 1 : values[row] - min;
  if (first.size * second.size > Number.MAX_SAFE_INTEGER)
    fail(
      "LIMIT_EXCEEDED",
      "These keys have too many distinct values to group in memory. Use the DuckDB or Spark engine.",
    );
  const pairs = new Float64Array(first.values.length);
  for (let row = 0; row < pairs.length; row++) pairs[row] = codeOf(first, row) * second.size + codeOf(second, row);
  return yield* hashed({ values: pairs, valid: null });
}

/** Keys with few combinations index their groups directly, on all threads. The others are hashed. */
export function* groupRows(keys: readonly Vector[], rows: number): Work<Grouping> {
  if (keys.length === 0) return { ids: ints(rows), count: 1 };
  const ids = blank.ints(rows);
  const mostCodes = Math.min(tuning.directGroups, 2 * rows + 16);
  let digits: Digit[] = [];
  let count = 1;
  for (const key of keys) {
    const digit = yield* digitOf(key, mostCodes);
    if (digits.length === 0 || count * digit.size <= mostCodes) {
      digits.push(digit);
      count *= digit.size;
    } else {
      let all = digit;
      for (const earlier of digits) all = yield* merged(earlier, all);
      [digits, count] = [[all], all.size];
    }
  }
  if (digits.length > 1) reached("group-by-digits");
  yield* performInChunks(combineDigits, { digits, out: ids }, rows);
  return { ids, count };
}

/** The first row of each group that has one, in row order. */
export function firstRows({ ids, count }: Grouping): Int32Array {
  return withScratch(0, (scratch) => {
    const seen = scratch.bytes(count).fill(0);
    const rows = scratch.ints(Math.min(count, ids.length));
    let found = 0;
    scratch.inBlocks(0, ids.length, (part, size, from) => {
      if (found < rows.length) found += scratch.fast(listFirstRows)(part(ids), from, size, seen, rows.subarray(found));
    });
    return rows.slice(0, found);
  });
}
