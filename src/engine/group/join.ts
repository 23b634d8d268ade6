// A hash join: both sides are grouped together, and each left row then finds the right rows of its group. O(n + matches).

import { fail } from "../../../plan/errors.js";
import type { JoinType } from "../../../plan/logical.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { reached } from "../tuning.js";
import { concatVectors } from "../vector/build.js";
import { bothValid, type Mask, rowsIn } from "../vector/masks.js";
import { blank, ints } from "../vector/memory.js";
import type { Vector } from "../vector/vector.js";
import { groupRows } from "./grouping.js";

/** The rows of each side that make each result row; −1 where a side has none. Null: every left row, as it stands. */
export interface Pairs {
  readonly left: Int32Array | null;
  readonly right: Int32Array;
  /** False when no entry is −1. */
  readonly hasNulls: boolean;
}

const MOST_ROWS = 2 ** 31 - 2;

/** The right rows of group g are `rows[starts[g]]` up to `rows[starts[g + 1]]`. A row with a null key is in none. */
function indexRight(ids: Int32Array, groups: number, valid: Mask): { starts: Int32Array; rows: Int32Array } {
  const starts = new Int32Array(groups + 2);
  for (let row = 0; row < ids.length; row++) if (valid === null || valid[row] !== 0) starts[ids[row] + 2]++;
  for (let group = 2; group < starts.length; group++) starts[group] += starts[group - 1];
  const rows = new Int32Array(ids.length);
  for (let row = 0; row < ids.length; row++) if (valid === null || valid[row] !== 0) rows[starts[ids[row] + 1]++] = row;
  return { starts, rows };
}

function unmatchedRight(leftIds: Int32Array, rightIds: Int32Array, groups: number, valid: Mask): number[] {
  const onLeft = new Uint8Array(groups);
  for (let row = 0; row < leftIds.length; row++) onLeft[leftIds[row]] = 1;
  const rows: number[] = [];
  for (let row = 0; row < rightIds.length; row++) if (onLeft[rightIds[row]] === 0 || valid?.[row] === 0) rows.push(row);
  return rows;
}

interface LookUp {
  readonly matchOf: Int32Array;
  readonly ids: Int32Array;
  readonly out: { readonly rows: Int32Array; readonly matched: Uint8Array };
}

export const lookUp = overChunks(({ matchOf, ids, out: { rows, matched } }: LookUp, start, end) => {
  for (let row = start; row < end; row++) {
    const match = matchOf[ids[row]];
    rows[row] = match;
    matched[row] = +(match >= 0);
  }
});

/** The common case, in which no key repeats on the right: each left row looks its one match up, on all threads. */
function* lookUpMatches(
  leftIds: Int32Array,
  starts: Int32Array,
  rows: Int32Array,
  keepsUnmatched: boolean,
): Work<Pairs | undefined> {
  const matchOf = ints(starts.length - 2, leftIds.length);
  for (let group = 0; group < matchOf.length; group++) {
    const matches = starts[group + 1] - starts[group];
    if (matches > 1) return undefined;
    matchOf[group] = matches === 0 ? -1 : rows[starts[group]];
  }
  reached("join-by-lookup");
  const out = { rows: blank.ints(leftIds.length), matched: blank.bytes(leftIds.length) };
  yield* performInChunks(lookUp, { matchOf, ids: leftIds, out }, leftIds.length);
  const hasNulls = out.matched.includes(0);
  if (keepsUnmatched || !hasNulls) return { left: null, right: out.rows, hasNulls };
  reached("join-by-lookup-with-unmatched");
  const left = rowsIn(out.matched);
  return { left, right: left.map((row) => out.rows[row]), hasNulls: false };
}

export function* matchRows(leftKeys: readonly Vector[], rightKeys: readonly Vector[], how: JoinType): Work<Pairs> {
  const [leftRows, rightRows] = [leftKeys[0].values.length, rightKeys[0].values.length];
  const keys = leftKeys.map((key, index) => concatVectors(key.type, [key, rightKeys[index]]));
  const { ids, count } = yield* groupRows(keys, leftRows + rightRows);
  const rightValid = rightKeys.reduce<Mask>((mask, { valid }) => bothValid(mask, valid), null);
  const { starts, rows } = indexRight(ids.subarray(leftRows), count, rightValid);
  const looked =
    how === "inner" || how === "left"
      ? yield* lookUpMatches(ids.subarray(0, leftRows), starts, rows, how === "left")
      : undefined;
  if (looked) return looked;
  const extra =
    how === "right" || how === "full"
      ? unmatchedRight(ids.subarray(0, leftRows), ids.subarray(leftRows), count, rightValid)
      : [];
  const withoutMatch = how === "left" || how === "full" || how === "anti" ? 1 : 0;
  const mostMatches = how === "anti" ? 0 : how === "semi" ? 1 : rightRows;

  let total = extra.length;
  let oneEach = total === 0;
  for (let row = 0; row < leftRows; row++) {
    const matches = starts[ids[row] + 1] - starts[ids[row]];
    const results = matches === 0 ? withoutMatch : Math.min(matches, mostMatches);
    total += results;
    if (results !== 1) oneEach = false;
  }
  if (total > MOST_ROWS)
    fail(
      "LIMIT_EXCEEDED",
      `The join would give ${total} rows. Its keys repeat on both sides: add keys, or use distinct() first.`,
    );
  yield;

  const left = oneEach ? null : ints(total).fill(-1, total - extra.length);
  const right = ints(total);
  for (let row = 0, next = 0; row < leftRows; row++) {
    const start = starts[ids[row]];
    const matches = starts[ids[row] + 1] - start;
    const results = matches === 0 ? withoutMatch : Math.min(matches, mostMatches);
    for (let match = 0; match < results; match++, next++) {
      if (left !== null) left[next] = row;
      right[next] = matches === 0 ? -1 : rows[start + match];
    }
  }
  right.set(extra, total - extra.length);
  return { left, right, hasNulls: how !== "inner" && how !== "semi" };
}
