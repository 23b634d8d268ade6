// An as-of join. The right rows are sorted by id and key. The left rows come with an ordering, which windows may share,
// and search in that order, so the join is a merge: O(n) beyond the sorts. See `loops/as-of.ts`.
// Where both sides are in order of the key already, a backward join is one pass over their rows as they lie.
import type { AsOfJoinStep } from "../../../plan/logical.js";
import { INT } from "../../../plan/types.js";
import type { Exact } from "../../../plan/values/cell.js";
import { addExact, negateExact } from "../../../plan/values/exact.js";
import { codingOf, keyOf } from "../keys/key.js";
import { matchKeys } from "../keys/matching.js";
import { defineBlockwise, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { sortRows } from "../sort/ordering.js";
import { rankRows } from "../sort/ordinals.js";
import type { SortedRows } from "../sort/sorted-rows.js";
import { tuning } from "../tuning.js";
import { readDoubles } from "../vector/blocks.js";
import { concatVectors, joinRanges } from "../vector/concat.js";
import { bringNear, gather, laneOf, scatter, scatterLanes, takeCodes } from "../vector/move.js";
import { rangeOf } from "../vector/range.js";
import { bytesPerRow, isWide, newStorage, numberAt, type Storage, withData } from "../vector/storage.js";
import { type Range, sliceVector, type Vector, valuesOfCodes, vectorOf } from "../vector/vector.js";
import { startsOfIds } from "./range-index.js";

type Rule = Pick<AsOfJoinStep, "direction" | "exact" | "tolerance">;

export interface AsOfSide {
  readonly by: readonly Vector[];
  readonly key: Vector;
}

/** One side, laid out for reading in sorted order. `ints` has each row's id or number. See `SortedRows` for slots and positions. */
interface Slotted {
  readonly keys: Storage;
  readonly ints: Int32Array;
  readonly order: Int32Array | null;
}

function* slotted(
  runtime: Runtime,
  { storage }: Vector,
  ints: Int32Array,
  { slots, runs, order }: SortedRows,
): Work<Slotted> {
  const lanes = [laneOf(storage.data), laneOf(ints)];
  const [keys, moved] = slots
    ? yield* scatterLanes(runtime, lanes, slots, runs)
    : [yield* bringNear(runtime, storage.data), ints];
  return { keys: withData(storage, keys), ints: moved as Int32Array, order };
}

function readPositions(
  scratch: Scratch,
  { keys, ints, order }: Slotted,
  from: number,
  to: number,
): [Float64Array, Int32Array] {
  if (!order) return [readDoubles(scratch, keys, from, to), ints.subarray(from, to)];
  const [slots, sortedKeys, sortedInts] = [
    order.subarray(from, to),
    newStorage(scratch, keys, to - from),
    scratch.ints(to - from),
  ];
  gather(scratch.loops, bytesPerRow(keys.kind), keys.data, slots, sortedKeys.data);
  gather(scratch.loops, 4, ints, slots, sortedInts);
  return [readDoubles(scratch, sortedKeys, 0, to - from), sortedInts];
}

/** The right rows by id and key. Those with id k are from `starts[k]` up to `starts[k + 1]`. */
interface Index {
  readonly starts: Int32Array;
  readonly keys: Float64Array;
  readonly rows: Int32Array;
}

const fillIndex = defineBlockwise<{ side: Slotted; out: Index }>(
  "fillAsOfIndex",
  ({ side, out }, from, to, scratch) => {
    const [keys, rows] = readPositions(scratch, side, from, to);
    scratch.copy(keys, out.keys, from);
    scratch.copy(rows, out.rows, from);
  },
);

function* indexOf(runtime: Runtime, ids: Int32Array, count: number, key: Vector): Work<Index> {
  const rows = ids.length;
  const starts = yield* startsOfIds(runtime, ids, count);
  const sorted = yield* sortRows(runtime, { rows, ids, count: count + 1 }, [
    keyOf(key, yield* codingOf(runtime, [key])),
  ]);
  const side = yield* slotted(runtime, key, runtime.filledInts(rows, 0, 1), sorted);
  const out = { starts, keys: runtime.floats(rows), rows: runtime.ints(rows) };
  yield* performInChunks(fillIndex, { side, out }, rows);
  runtime.release([sorted, side.ints]);
  return out;
}

const search = defineBlockwise<{ side: Slotted; index: Index; rule: Rule; out: Int32Array }>(
  "searchAsOf",
  ({ side, index, rule: { direction, exact, tolerance }, out }, from, to, scratch) => {
    const [keys, ids] = readPositions(scratch, side, from, to);
    const found = side.order ? scratch.ints(to - from) : out.subarray(from, to);
    scratch.loops.findClosest(
      ids,
      keys,
      to - from,
      index.starts,
      index.keys,
      index.rows,
      direction !== "forward",
      direction !== "backward",
      exact,
      Number(tolerance),
      found,
    );
    if (side.order) scatter(scratch.loops, 4, found, side.order.subarray(from, to), out);
  },
);

/** Ids that are equal where the `by` keys are, and −1 where any key is null. */
function* idsOf(runtime: Runtime, sides: readonly AsOfSide[]): Work<[ids: Int32Array[], count: number]> {
  const matched = sides[0].by.length > 0 ? yield* matchKeys(runtime, sides[0].by, sides[1].by) : undefined;
  const ids = matched ? [matched.left, matched.right] : sides.map(({ key }) => runtime.filledInts(key.length, 0));
  for (const [at, { key }] of sides.entries())
    if (key.valid) runtime.loops.replaceNulls(ids[at], yield* bringNear(runtime, key.valid), -1, key.length, ids[at]);
  return [ids, matched?.count ?? 1];
}

/** Whether doubles hold the keys, and the distance between any two of them. */
function* fitDoubles(runtime: Runtime, left: Vector, right: Vector): Work<boolean> {
  if (left.type.kind === "double") return true;
  if (isWide(left.storage) || isWide(right.storage)) return false;
  const { min, max } = joinRanges([yield* rangeOf(runtime, left), yield* rangeOf(runtime, right)]) as Range;
  return max - min <= Number.MAX_SAFE_INTEGER;
}

function* ranksOf(runtime: Runtime, left: Vector, right: Vector): Work<Vector[]> {
  const both = yield* concatVectors(runtime, left.type, [left, right]);
  const ranks = vectorOf(INT, valuesOfCodes((yield* rankRows(runtime, both))[0], both.valid));
  return [sliceVector(ranks, 0, left.length), sliceVector(ranks, left.length, both.length)];
}

/** Of each row's candidates, keeps the closest within the tolerance, and the first of equally close ones. */
function* closestOf([chosen, second]: Int32Array[], left: Storage, right: Storage, tolerance: Exact): Work<Int32Array> {
  const gapTo = (row: number, match: number): Exact => {
    const gap = match < 0 ? Infinity : addExact(numberAt(left, row), negateExact(numberAt(right, match)));
    return gap < 0 ? negateExact(gap) : gap;
  };
  for (let row = 0; row < chosen.length; row++) {
    const [gap, otherGap] = [gapTo(row, chosen[row]), gapTo(row, second?.[row] ?? -1)];
    if (otherGap < gap) chosen[row] = second[row];
    if (gap > tolerance && otherGap > tolerance) chosen[row] = -1;
    if (row % tuning.blockRows === 0) yield;
  }
  return chosen;
}

const copyInOrder = defineBlockwise<{ keys: Storage; out: Float64Array; falls: Uint8Array }>(
  "copyAsOfKeys",
  ({ keys, out, falls }, from, to, scratch) => {
    if (falls[0] === 1) return;
    // One key more, to compare this block with the one before.
    const start = Math.max(from - 1, 0);
    const doubles = readDoubles(scratch, keys, start, to);
    if (scratch.loops.neverFalls(doubles, doubles.length)) scratch.copy(doubles, out, start);
    else falls[0] = 1;
  },
);

/** Each side's keys as doubles, if none is null or less than the one before it. */
function* keysInOrder(runtime: Runtime, sides: readonly Vector[]): Work<Float64Array[] | undefined> {
  if (sides.some(({ valid }) => valid)) return undefined;
  const falls = runtime.filledBytes(1, 0);
  const copies = sides.map(({ length }) => runtime.floats(length));
  for (const [at, { storage, length }] of sides.entries())
    yield* performInChunks(copyInOrder, { keys: storage, out: copies[at], falls }, length);
  if (falls[0] === 0) return copies;
  runtime.release(copies);
  return undefined;
}

function* mergeInOrder(
  runtime: Runtime,
  [leftIds, rightIds]: Int32Array[],
  count: number,
  [leftKeys, rightKeys]: Float64Array[],
  { exact, tolerance }: Rule,
): Work<Int32Array> {
  const [latest, out] = [runtime.filledInts(count, -1), runtime.ints(leftIds.length)];
  for (let from = 0, next = 0; from < out.length; from += tuning.chunkRows) {
    const to = Math.min(from + tuning.chunkRows, out.length);
    next = runtime.loops.mergeBackward(
      leftIds,
      leftKeys,
      from,
      to,
      rightIds,
      rightKeys,
      next,
      rightIds.length,
      exact,
      Number(tolerance),
      latest,
      out,
    );
    yield;
  }
  runtime.release([leftKeys, rightKeys]);
  return out;
}

/** For each left row, the right row that it matches, or −1. Any ordering of the left rows gives the same answer. */
export function* matchClosest(
  runtime: Runtime,
  left: AsOfSide,
  ordering: SortedRows,
  right: AsOfSide,
  { direction, exact, tolerance }: Rule,
): Work<Int32Array> {
  const { length } = left.key;
  if (length === 0 || right.key.length === 0) return runtime.filledInts(length, -1);
  const [[leftIds, rightIds], count] = yield* idsOf(runtime, [left, right]);
  const isPlain = yield* fitDoubles(runtime, left.key, right.key);
  const inOrder = isPlain && direction === "backward" ? yield* keysInOrder(runtime, [left.key, right.key]) : undefined;
  if (inOrder)
    return yield* mergeInOrder(runtime, [leftIds, rightIds], count, inOrder, { direction, exact, tolerance });
  const [leftKey, rightKey] = isPlain ? [left.key, right.key] : yield* ranksOf(runtime, left.key, right.key);
  const index = yield* indexOf(runtime, rightIds, count, rightKey);
  const side = yield* slotted(runtime, leftKey, leftIds, ordering);
  function* matches(rule: Rule): Work<Int32Array> {
    const out = runtime.ints(length);
    yield* performInChunks(search, { side, index, rule, out }, length);
    return ordering.slots ? yield* takeCodes(runtime, out, ordering.slots, { runs: ordering.runs }) : out;
  }
  if (isPlain) return yield* matches({ direction, exact, tolerance });
  // Ranks keep the keys' order but not their distances, so those are compared afterwards.
  const candidates: Int32Array[] = [];
  for (const way of direction === "nearest" ? (["backward", "forward"] as const) : [direction])
    candidates.push(yield* matches({ direction: way, exact, tolerance: Infinity }));
  if (candidates.length === 1 && tolerance === Infinity) return candidates[0];
  return yield* closestOf(candidates, left.key.storage, right.key.storage, tolerance);
}
