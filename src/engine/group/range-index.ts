// Orders a join's right rows for a search by id and up to two inequalities. O(m log m). See `loops/range-search.ts`.
import { type Implied, placeOfNull } from "../../../plan/join-condition.js";
import { INT } from "../../../plan/types.js";
import { groupSizes } from "../keys/grouping.js";
import { keyOf } from "../keys/key.js";
import type { MatchedIds } from "../keys/matching.js";
import { NODE_INTS } from "../loops/sizes.js";
import { viewAs } from "../runtime/arrays.js";
import { defineBlockwise, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { sortRows } from "../sort/ordering.js";
import { sortKeysOf } from "../sort/ordinals.js";
import { ranksOf, sequenceOf } from "../sort/sequence.js";
import { rowsInOrder } from "../sort/sorted-rows.js";
import { maskedDoubles, readDoubles } from "../vector/blocks.js";
import { concatVectors } from "../vector/concat.js";
import { takeRows } from "../vector/move.js";
import {
  holdsOnlyDoubles,
  sliceVector,
  type Values,
  type Vector,
  valuesOf,
  valuesOfCodes,
  valuesOfDoubles,
  vectorOf,
} from "../vector/vector.js";

/** An inequality with the values of its operands. */
export interface Limit extends Omit<Implied, "left" | "right"> {
  readonly left: Vector;
  readonly right: Vector;
}

/** An inequality on doubles. The right ones are by position, once the rows are sorted. */
interface Test {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly strict: boolean;
}

interface Lows extends Test {
  readonly scales: Float64Array;
  readonly bins: Int32Array;
}

/** Here `right` and `links` are the two views of the tree's nodes. */
export interface Highs extends Test {
  readonly links: Int32Array;
}

/** The right rows in order of id and low. */
interface Positions {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  /** How many ids there are. */
  readonly count: number;
}

/** The right rows, ready to be searched. */
export interface Index extends Positions {
  readonly lows: Lows | null;
  readonly highs: Highs | null;
}

const copySigned = defineBlockwise<{
  values: Values;
  ofNull: number;
  sign: number;
  out: Float64Array;
  hasNan: Uint8Array;
}>("copySigned", ({ values, ofNull, sign, out, hasNan }, from, to, scratch) => {
  const doubles = readDoubles(scratch, values.storage, from, to);
  const present = maskedDoubles(scratch, doubles, scratch.near(values.valid, from, to), ofNull);
  if (scratch.loops.copySigned(present, sign, to - from, out.subarray(from)) > 0) hasNan[0] = 1;
});

/** Undefined if doubles do not compare as the values do. */
function* signedDoubles(runtime: Runtime, limit: Limit, sign: number): Work<Test | undefined> {
  if (![limit.left, limit.right].every(holdsOnlyDoubles)) return undefined;
  const hasNan = runtime.filledBytes(1, 0);
  const test = {
    left: runtime.floats(limit.left.length),
    right: runtime.floats(limit.right.length),
    strict: limit.strict,
  };
  for (const side of ["left", "right"] as const) {
    const place = placeOfNull(limit, side);
    const args = { values: valuesOf(limit[side]), ofNull: place ? place * Infinity : 0, sign, out: test[side], hasNan };
    yield* performInChunks(copySigned, args, limit[side].length);
  }
  return hasNan[0] === 0 ? test : undefined;
}

/** With each value's rank among those of both sides in its place. This serves strings, lists, wide numbers and NaN. */
function* withJointRanks(runtime: Runtime, limit: Limit): Work<Limit> {
  const { left, right } = limit;
  const both = yield* concatVectors(runtime, left.type, [left, right]);
  const [key] = yield* sortKeysOf(runtime, [both], [{ descending: false, nullsFirst: true }]);
  const codes = valuesOfCodes(yield* ranksOf(runtime, yield* sequenceOf(runtime, key)));
  const ranks = vectorOf(INT, { ...codes, valid: both.valid });
  return { ...limit, left: sliceVector(ranks, 0, left.length), right: sliceVector(ranks, left.length, both.length) };
}

/** The limit as a test that `lesser` has the lesser double. */
function* testOf(runtime: Runtime, limit: Limit, lesser: Limit["lesser"]): Work<Test> {
  const sign = limit.lesser === lesser ? 1 : -1;
  return (
    (yield* signedDoubles(runtime, limit, sign)) ??
    ((yield* signedDoubles(runtime, yield* withJointRanks(runtime, limit), sign)) as Test)
  );
}

export function* takeDoubles(runtime: Runtime, values: Float64Array, rows: Int32Array): Work<Float64Array> {
  const [{ storage }] = yield* takeRows(runtime, [valuesOfDoubles(values)], rows);
  return storage.data as Float64Array;
}

function* indexLows(runtime: Runtime, test: Test, { starts, rows, count }: Positions): Work<Lows> {
  const right = yield* takeDoubles(runtime, test.right, rows);
  const [scales, bins] = [runtime.floats(count), runtime.zeroed(runtime.ints(rows.length + 1))];
  runtime.loops.binLows(starts, count, right, scales, bins);
  return { ...test, right, scales, bins };
}

function* indexHighs(runtime: Runtime, test: Test, { starts, rows, count }: Positions): Work<Highs> {
  const links = runtime.ints(NODE_INTS * rows.length);
  const right = viewAs<Float64Array>(Float64Array, links);
  runtime.loops.linkHighs(starts, count, yield* takeDoubles(runtime, test.right, rows), rows, right, links);
  return { ...test, right, links };
}

/** Where each id's rows start once they are sorted. Rows with id −1 match nothing, so this gives them the id `count`. */
export function* startsOfIds(runtime: Runtime, ids: Int32Array, count: number): Work<Int32Array> {
  const { loops } = runtime;
  const canMatch = runtime.bytes(ids.length);
  loops.markPresent(ids, ids.length, canMatch);
  loops.replaceNulls(ids, canMatch, count, ids.length, ids);
  const starts = runtime.zeroed(runtime.ints(count + 2));
  runtime.copy(yield* groupSizes(runtime, { rows: ids.length, ids, count: count + 1 }), starts);
  loops.toOffsets(starts, 0, starts.length, 0);
  return starts;
}

export function* indexOf(
  runtime: Runtime,
  { right: ids, count }: MatchedIds,
  [first, second]: readonly Limit[],
): Work<Index> {
  const lows = first ? yield* testOf(runtime, first, "right") : null;
  const highs = second ? yield* testOf(runtime, second, "left") : null;
  const starts = yield* startsOfIds(runtime, ids, count);
  const keys = lows ? [keyOf(valuesOfDoubles(lows.right), { kind: "double" })] : [];
  const sorted = yield* sortRows(runtime, { rows: ids.length, ids, count: count + 1 }, keys);
  const rows = (yield* rowsInOrder(runtime, sorted)) ?? runtime.filledInts(ids.length, 0, 1);
  const positions = { starts, rows, count };
  if (rows.length === 0) return { ...positions, lows: null, highs: null };
  return {
    ...positions,
    lows: lows && (yield* indexLows(runtime, lows, positions)),
    highs: highs && (yield* indexHighs(runtime, highs, positions)),
  };
}
