// The best N rows of each group without a sort; see `loops/leaders.ts`. O(n) for all but contrived orders.

import type { TopStep } from "../../../plan/logical.js";
import { type Grouping, groupSizes, readIds } from "../keys/grouping.js";
import { type Key, readWords, totalWords } from "../keys/key.js";
import { fetchEntries } from "../keys/key-table.js";
import { defineBlockwise, inTurn, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached } from "../tuning.js";
import { rowsIn } from "../vector/masks.js";
import { gather, scatter, takeCodes } from "../vector/move.js";

interface Leaders {
  readonly grouping: Grouping;
  readonly keys: readonly Key[];
  readonly limit: number;
  readonly starts: Int32Array;
  readonly sizes: Int32Array;
  readonly bars: Int32Array;
  readonly lists: Int32Array;
}

/** Room for N rows in every group where that is little, or else for as many as each group has. */
function* listStarts(runtime: Runtime, grouping: Grouping, limit: number): Work<Int32Array> {
  const { count, rows } = grouping;
  if (count * limit <= rows) return runtime.filledInts(count + 1, 0, limit);
  const starts = runtime.zeroed(runtime.ints(count + 1));
  runtime.copy(yield* groupSizes(runtime, grouping), starts);
  runtime.loops.capCounts(limit, count, starts);
  runtime.loops.toOffsets(starts, 0, count + 1, 0);
  return starts;
}

/** Where rows get better towards the end, as the latest of a time series do, every one would become a leader in turn. */
function improves({ scratch }: Runtime, keys: readonly Key[], rows: number): boolean {
  return scratch.briefly(() => {
    const [first, last] = [readWords(scratch, keys, 0, 1), readWords(scratch, keys, rows - 1, rows)];
    const differing = first.findIndex((word, index) => word !== last[index]);
    return differing >= 0 && last[differing] < first[differing];
  });
}

function* findLeaders(
  runtime: Runtime,
  grouping: Grouping,
  keys: readonly Key[],
  { count: limit, fn }: TopStep,
): Work<Leaders> {
  const { scratch, loops } = runtime;
  const { rows, count } = grouping;
  const width = totalWords(keys);
  const starts = yield* listStarts(runtime, grouping, limit);
  const [sizes, bars, lists] = [
    runtime.filledInts(count, 0),
    runtime.filledInts(count, 2 ** 31 - 1),
    runtime.ints((starts[count] + 1) * (width + 1)),
  ];
  const backwards = improves(runtime, keys, rows);
  yield* inTurn(scratch, rows, (start, end) => {
    const [from, to] = backwards ? [rows - end, rows - start] : [start, end];
    const [ids, words] = [readIds(scratch, grouping, from, to), readWords(scratch, keys, from, to)];
    const room = scratch.ints(ids.length);
    const contenders = room.subarray(0, loops.listContenders(ids, words, bars, ids.length, room));
    const places = scratch.ints(contenders.length);
    gather(loops, 4, ids, contenders, places);
    gather(loops, 4, starts, places, places);
    fetchEntries(loops, lists, places, width + 1);
    loops.offerRows(
      ids,
      words,
      width,
      from,
      to - from,
      contenders,
      contenders.length,
      backwards,
      limit,
      fn === "denseRank",
      starts,
      sizes,
      bars,
      lists,
    );
  });
  return { grouping, keys, limit, starts, sizes, bars, lists };
}

/** A rank for each row that is kept. The others' entries mean nothing. */
interface Ranks {
  readonly ranks: Int32Array;
  readonly kept: Uint8Array;
}

const rankRows = defineBlockwise<Leaders & { out: Ranks }>(
  "rankRows",
  ({ grouping, keys, limit, starts, sizes, bars, lists, out }, from, to, scratch) => {
    const [ids, words, ranks] = [
      readIds(scratch, grouping, from, to),
      readWords(scratch, keys, from, to),
      out.ranks.subarray(from, to),
    ];
    scratch.loops.rankRows(ids, words, totalWords(keys), ranks.length, limit, starts, sizes, bars, lists, ranks);
    scratch.loops.markPresent(ranks, ranks.length, out.kept.subarray(from));
  },
);

export interface Picked {
  readonly rows: Int32Array;
  readonly ranks: Int32Array;
  /** The same rows as a mask, unless they are in rank order. */
  readonly kept: Uint8Array | null;
}

export function* pickTop(runtime: Runtime, grouping: Grouping, keys: readonly Key[], step: TopStep): Work<Picked> {
  reached("top-without-sort");
  const { loops } = runtime;
  if (step.count === 0 || grouping.rows === 0)
    return {
      rows: runtime.ints(0),
      ranks: runtime.ints(0),
      kept: step.sorted ? null : runtime.filledBytes(grouping.rows, 0),
    };
  const leaders = yield* findLeaders(runtime, grouping, keys, step);
  const out = { ranks: runtime.ints(grouping.rows), kept: runtime.filledBytes(grouping.rows, 0) };
  // Rows that tie with a leader are kept too, unless rows are numbered. Only another pass finds those.
  if (step.fn !== "rowNumber") yield* performInChunks(rankRows, { ...leaders, out }, grouping.rows);
  else {
    const { starts, sizes, lists } = leaders;
    const room = [runtime.ints(starts[grouping.count]), runtime.ints(starts[grouping.count])];
    const found = loops.listLeaders(grouping.count, totalWords(keys), starts, sizes, lists, room[0], room[1]);
    const [rows, ranks] = room.map((array) => array.subarray(0, found));
    if (step.sorted) return { rows, ranks, kept: null };
    loops.markListed(rows, found, out.kept);
    scatter(loops, 4, ranks, rows, out.ranks);
  }
  const rows = yield* rowsIn(runtime, out.kept);
  return { rows, ranks: yield* takeCodes(runtime, out.ranks, rows, { ascending: true }), kept: out.kept };
}
