// For each left row, the right rows with its id that meet up to two inequalities. O((n + m) log m + matches).
// See `loops/range-search.ts`.
import type { MatchedIds } from "../keys/matching.js";
import { chunksIn, defineBlockwise, defineRoutine, perform, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { tuning } from "../tuning.js";
import { rowsIn } from "../vector/masks.js";
import { bringNear, scatter, takeCodes } from "../vector/move.js";
import { type Highs, type Index, indexOf, type Limit, takeDoubles } from "./range-index.js";

/** How many matches each left row has, and what is needed to list them. */
export interface Found {
  readonly index: Index;
  readonly counts: Int32Array;
  /** The position of each left row's last match. */
  readonly lasts: Int32Array;
}

type Places = Omit<Found, "index">;

const searchLows = defineBlockwise<{ index: Index; ids: Int32Array; out: Places }>(
  "searchLows",
  ({ index: { starts, lows }, ids: allIds, out }, from, to, scratch) => {
    const [{ loops }, size] = [scratch, to - from];
    const [ids, lasts, counts] = [allIds, out.lasts, out.counts].map((array) => array.subarray(from));
    loops.searchIds(ids, size, starts, lasts, counts);
    if (!lows) return;
    const { left, strict, right, scales, bins } = lows;
    const [firsts, sizes] = [scratch.ints(size), scratch.ints(size)];
    loops.searchLows(ids, left.subarray(from), strict, size, right, scales, bins, firsts, sizes, lasts, counts);
  },
);

interface Counting {
  readonly highs: Highs;
  readonly counted: number;
  readonly cap: number;
  readonly out: Places & { readonly rests: Int32Array };
}

const searchHighs = defineBlockwise<Counting>("searchHighs", ({ highs, counted, cap, out }, from, to, { loops }) => {
  const [lasts, counts, rests] = [out.lasts, out.counts, out.rests].map((array) => array.subarray(from));
  const { left, strict, right, links } = highs;
  loops.searchHighs(left.subarray(from), strict, to - from, counted, cap, right, links, lasts, counts, rests);
});

const CAP_GROWTH = 8;

/**
 * A task must end soon, but nothing tells beforehand how many matches a row has. So counting stops at a cap, and only the
 * rows that reach it go on, with a higher cap and in shorter tasks.
 */
function* countMatches(runtime: Runtime, highs: Highs, places: Places, enough: number, counted = 0): Work {
  const rows = places.lasts.length;
  const cap = Math.min(Math.max(tuning.fewMatches, CAP_GROWTH * counted), enough);
  const chunkRows = Math.ceil(tuning.chunkRows / Math.max(1, counted));
  const rests = runtime.ints(rows);
  const size = { tasks: chunksIn(rows, chunkRows), rows: rows * Math.max(1, counted) };
  yield* perform(searchHighs, { highs, counted, cap, rows, chunkRows, out: { ...places, rests } }, size);
  const hasMore = runtime.bytes(rows);
  runtime.loops.markPresent(rests, rows, hasMore);
  const open = cap < enough ? yield* rowsIn(runtime, hasMore) : undefined;
  if (open?.length) {
    const lasts = yield* takeCodes(runtime, rests, open, { ascending: true });
    const [left, counts] = [yield* takeDoubles(runtime, highs.left, open), runtime.ints(open.length)];
    yield* countMatches(runtime, { ...highs, left }, { lasts, counts }, enough, cap);
    scatter(runtime.loops, 4, counts, open, places.counts);
    runtime.release([lasts, left, counts]);
  }
  runtime.release([rests, hasMore, open]);
}

/** Counts up to `enough` matches for each left row. It overwrites `ids`. */
export function* searchRanges(
  runtime: Runtime,
  ids: MatchedIds,
  limits: readonly Limit[],
  enough: number,
): Work<Found> {
  for (const limit of limits.filter(({ open }) => !open)) {
    for (const side of ["left", "right"] as const) {
      const { valid, length } = limit[side];
      if (valid) runtime.loops.replaceNulls(ids[side], yield* bringNear(runtime, valid), -1, length, ids[side]);
    }
  }
  const index = yield* indexOf(runtime, ids, limits);
  const { length } = ids.left;
  const out = { lasts: runtime.ints(length), counts: runtime.ints(length) };
  // Two passes, so that each has the cache for its own half of the index.
  yield* performInChunks(searchLows, { index, ids: ids.left, out }, length);
  if (index.highs) yield* countMatches(runtime, index.highs, out, enough);
  else runtime.loops.capCounts(enough, length, out.counts);
  return { index, ...out };
}

/** The right rows of some left rows. Those of the i-th are from `offsets[i]` up to `offsets[i + 1]`, in row order. */
export interface Listed {
  readonly offsets: Int32Array;
  readonly rows: Int32Array;
}

/** The first left row that has at least `work` rows and matches before it. */
function rowAfterWork(offsets: Int32Array, work: number): number {
  let low = 0;
  for (let high = offsets.length - 1; low < high; ) {
    const middle = (low + high) >>> 1;
    if (middle + offsets[middle] < work) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Each task has about `taskWork` left rows and matches together, so a row with very many slows no other. */
const list = defineRoutine<{ found: Found; first: number; taskWork: number; out: Listed }>(
  "listRanges",
  ({ found: { index, lasts, counts }, first, taskWork, out }, task, scratch) => {
    const [from, to] = [task, task + 1].map((cut) => rowAfterWork(out.offsets, cut * taskWork));
    const [{ loops }, { rows, highs }, size] = [scratch, index, to - from];
    const [own, offsets] = [lasts.subarray(first + from), out.offsets.subarray(from)];
    if (highs) {
      const { left, strict, right, links } = highs;
      loops.listHighs(left.subarray(first + from), strict, size, right, links, own, offsets, out.rows);
    } else loops.listLows(size, rows, own, offsets, out.rows);
    const spare = scratch.ints(loops.largestCount(counts.subarray(first + from), size));
    loops.sortMatches(offsets, size, tuning.insertionRows, spare, scratch.ints(256), out.rows);
  },
);

export function offsetsOf(runtime: Runtime, counts: Int32Array): Int32Array {
  const offsets = runtime.zeroed(runtime.ints(counts.length + 1));
  runtime.copy(counts, offsets);
  runtime.loops.toOffsets(offsets, 0, offsets.length, 0);
  return offsets;
}

/** The matches of the left rows from `from` up to `to`, which must be fewer than 2^31. */
export function* listMatches(runtime: Runtime, found: Found, from: number, to: number): Work<Listed> {
  const counts = found.counts.subarray(from, to);
  const offsets = offsetsOf(runtime, counts);
  const out = { offsets, rows: runtime.ints(offsets[counts.length]) };
  const [work, taskWork] = [counts.length + out.rows.length, tuning.chunkRows];
  yield* perform(list, { found, first: from, taskWork, out }, { tasks: chunksIn(work, taskWork), rows: work });
  return out;
}
