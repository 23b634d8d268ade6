// Groups of rows with equal keys, and what is read from them. `sort/group-rows.ts` finds them.
import { inTurn, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { tuning } from "../tuning.js";
import { readCodes } from "../vector/blocks.js";
import type { Codes } from "../vector/storage.js";
import { type Key, readWords } from "./key.js";

export interface Grouping {
  readonly rows: number;
  /** Each row's group. Null when all rows are in group 0. */
  readonly ids: Codes | null;
  /** One more than the greatest id. Some ids may have no row. */
  readonly count: number;
  /** Each id's first row. With these, every id has a row, and the ids are in order of first appearance. */
  readonly firsts?: Int32Array;
}

export const oneGroup = (rows: number): Grouping => ({ rows, ids: null, count: 1 });

export const readIds = (scratch: Scratch, { ids }: Grouping, from: number, to: number): Int32Array =>
  ids ? readCodes(scratch, ids, from, to) : scratch.filledInts(to - from, 0);

/** How many values a key can have as a digit, null included. */
export const digitsOf = ({ coding, values }: Key): number =>
  coding.kind === "whole" ? coding.size + (values.valid ? 1 : 0) : Infinity;

/** How many ids the keys have as digits, if that is few enough for tables of that size beside so many rows. */
export function directCount(keys: readonly Key[], rows: number): number | undefined {
  const count = keys.reduce((product, key) => product * digitsOf(key), 1);
  return count <= Math.min(tuning.directGroups, 2 * rows + 16) ? count : undefined;
}

/** The ids of some rows, for keys whose combinations fit one word. */
export function readDigits(scratch: Scratch, keys: readonly Key[], from: number, to: number): Int32Array {
  const count = to - from;
  const words = readWords(scratch, keys, from, to);
  const ids = words.subarray(0, count);
  for (let index = 1; index < keys.length; index++)
    scratch.loops.addDigit(words.subarray(index * count), digitsOf(keys[index]), count, ids);
  return ids;
}

/** The first row of each group that has one, in row order. */
export function* firstRows(runtime: Runtime, grouping: Grouping): Work<Int32Array> {
  if (grouping.firsts) return grouping.firsts;
  const { scratch, loops } = runtime;
  const met = runtime.filledBytes(grouping.count, 0);
  const rows = runtime.ints(Math.min(grouping.count, grouping.rows));
  let found = 0;
  yield* inTurn(scratch, grouping.rows, (from, to) => {
    if (found < rows.length)
      found = loops.listFirstRows(readIds(scratch, grouping, from, to), from, to - from, met, found, rows);
  });
  return rows.subarray(0, found);
}

/** How many rows each id has. */
export function* groupSizes(runtime: Runtime, grouping: Grouping): Work<Int32Array> {
  const { scratch, loops } = runtime;
  const sizes = runtime.zeroed(runtime.ints(grouping.count));
  yield* inTurn(scratch, grouping.rows, (from, to) =>
    loops.addCounts(readIds(scratch, grouping, from, to), null, to - from, sizes),
  );
  return sizes;
}
