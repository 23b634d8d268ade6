// For each left row of `matchKeys`, the right rows with its id.
import { defineBlockwise, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { MatchedIds } from "./matching.js";

/** See `loops/matches.ts`. */
export interface MatchIndex {
  readonly leftIds: Int32Array;
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  /** No id has more than one right row. */
  readonly isUnique: boolean;
}

export function indexMatches(runtime: Runtime, { left, right, count }: MatchedIds): MatchIndex {
  const [starts, rows] = [runtime.zeroed(runtime.ints(count + 2)), runtime.ints(right.length)];
  return {
    leftIds: left,
    starts,
    rows,
    isUnique: runtime.loops.indexMatches(right, right.length, count, starts, rows) <= 1,
  };
}

/** Each left row's first match, or −1, and whether it has one. */
export interface FirstMatches {
  readonly rows: Int32Array;
  readonly matched: Uint8Array;
}

const lookUp = defineBlockwise<{ index: MatchIndex; out: FirstMatches }>(
  "lookUp",
  ({ index, out }, from, to, { loops }) => {
    const rows = out.rows.subarray(from, to);
    loops.firstMatches(index.leftIds.subarray(from), index.starts, index.rows, rows.length, rows);
    loops.markPresent(rows, rows.length, out.matched.subarray(from));
  },
);

export function* firstMatches(runtime: Runtime, index: MatchIndex): Work<FirstMatches> {
  const { length } = index.leftIds;
  const out = { rows: runtime.ints(length), matched: runtime.bytes(length) };
  yield* performInChunks(lookUp, { index, out }, length);
  return out;
}
