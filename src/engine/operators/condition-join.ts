// A join with a `where`. Keys and inequalities find candidate pairs, and the rest of the condition is tested on those in
// batches. So working memory is bounded, and only the pairs that match are kept.
import { type Operands, type Side, sideOf } from "../../../plan/join-condition.js";
import { checkRowCount } from "../../../plan/limits.js";
import type { Column, Expression, JoinCondition, JoinStep } from "../../../plan/logical.js";
import { type JoinMethod, joinMethodsOf } from "../../../plan/physical/join-method.js";
import { columnsIn, uniqueColumns } from "../../../plan/traverse.js";
import { oneKey, onlyFilters, type Pairs, pairsOfLists } from "../group/join.js";
import { sampleOf } from "../group/probe.js";
import { type Found, type Listed, listMatches, offsetsOf, searchRanges } from "../group/range-search.js";
import { type MatchedIds, matchKeys } from "../keys/matching.js";
import type { Work } from "../runtime/job.js";
import type { Computation } from "../scalar/columns.js";
import { evaluate, evaluateUnlessItFails } from "../scalar/evaluate.js";
import { tuning } from "../tuning.js";
import { whereTrue } from "../vector/masks.js";
import { takeRows } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";

/** The rows of both frames. The right one knows its columns as the condition does. */
type Frames = Record<Side, Computation>;
type Vectors = Record<Side, Vector>;

const NO_LIMIT = 2 ** 31 - 1;

const checkPairs = (count: number): void =>
  checkRowCount(count, "The join", "Too many pairs meet its condition: narrow it, or filter a side first.");

/** Undefined if an operand is an error for some row. */
function* valuesOfOperands(frames: Frames, pairs: readonly Operands[]): Work<Vectors[] | undefined> {
  const values: Vectors[] = [];
  for (const pair of pairs) {
    const left = yield* evaluateUnlessItFails(frames.left, pair.left);
    const right = left && (yield* evaluateUnlessItFails(frames.right, pair.right));
    if (!left || !right) return undefined;
    values.push({ left, right });
  }
  return values;
}

function* idsOf(frames: Frames, keys: readonly Vectors[]): Work<MatchedIds> {
  const { runtime, rows } = frames.left;
  if (keys.length === 0) return oneKey(runtime, rows, frames.right.rows);
  const [left, right] = [keys.map((key) => key.left), keys.map((key) => key.right)];
  return yield* matchKeys(runtime, left, right);
}

/** The candidates, and what is still to be tested on them. */
function* findCandidates(
  frames: Frames,
  on: readonly Vectors[],
  where: JoinCondition,
  { keys, filters, searched, tested }: JoinMethod,
  enough: number,
): Work<[Found, Expression | null]> {
  const { runtime } = frames.left;
  // The test that implies an inequality is tried anyway, so the search can do without one that fails.
  for (const inequalities of [searched, searched.filter(({ test }) => test)]) {
    const values = yield* valuesOfOperands(frames, [...inequalities, ...keys, ...filters]);
    if (!values) continue;
    const limits = inequalities.map((inequality, at) => ({ ...inequality, ...values[at] }));
    const ids = yield* idsOf(frames, [...on, ...values.slice(inequalities.length)]);
    return [yield* searchRanges(runtime, ids, limits, tested ? NO_LIMIT : enough), tested];
  }
  // The error may be that of a row for which no pair gets so far in the condition. Only testing each pair can tell.
  return [yield* searchRanges(runtime, yield* idsOf(frames, on), [], NO_LIMIT), where.condition];
}

/** A sample of one frame's rows, and its keys. */
function* sampled(
  frames: Frames,
  side: Side,
  on: readonly Vectors[],
  where: JoinCondition,
): Work<[Computation, Vector[]]> {
  const { runtime, rows, vectorOf } = frames[side];
  const columns = uniqueColumns(columnsIn(where.condition)).filter((column) => sideOf(where, column) === side);
  const sample = sampleOf(runtime, rows);
  const all = [...columns.map(vectorOf), ...on.map((key) => key[side])];
  const taken = yield* takeRows(runtime, all, sample, { ascending: true });
  const ofSample = ({ id }: Column): Vector => taken[columns.findIndex((column) => column.id === id)];
  return [{ runtime, rows: sample.length, vectorOf: ofSample }, taken.slice(columns.length)];
}

/** The one that leaves the fewest candidates in a sample. Only the data can tell a narrow span from a wide one. */
function* bestMethod(frames: Frames, on: readonly Vectors[], where: JoinCondition): Work<JoinMethod> {
  const methods = joinMethodsOf(where);
  if (methods.length === 1 || frames.left.rows * frames.right.rows < tuning.sampledPairs) return methods[0];
  const [left, leftKeys] = yield* sampled(frames, "left", on, where);
  const [right, rightKeys] = yield* sampled(frames, "right", on, where);
  const keys = leftKeys.map((key, at) => ({ left: key, right: rightKeys[at] }));
  const candidates: number[] = [];
  for (const method of methods) {
    const [{ counts }] = yield* findCandidates({ left, right }, keys, where, method, NO_LIMIT);
    candidates.push(left.runtime.loops.sumOfCounts(counts, counts.length));
  }
  return methods[candidates.indexOf(Math.min(...candidates))];
}

/** Which of the listed pairs meet the test. The left rows start at `first`. */
function* testPairs(
  frames: Frames,
  where: JoinCondition,
  test: Expression,
  listed: Listed,
  first: number,
): Work<Uint8Array> {
  const { runtime } = frames.left;
  const rows = { left: runtime.ints(listed.rows.length), right: listed.rows };
  runtime.loops.listOwners(listed.offsets, first, listed.offsets.length - 1, rows.left);
  const vectors = new Map<number, Vector>();
  for (const column of uniqueColumns(columnsIn(test))) {
    const side = where.imports.some((each) => each.column.id === column.id) ? "right" : "left";
    const [taken] = yield* takeRows(runtime, [frames[side].vectorOf(column)], rows[side], {
      ascending: side === "left",
    });
    vectors.set(column.id, taken);
  }
  const vectorOf = ({ id }: Column): Vector => vectors.get(id) as Vector;
  return yield* whereTrue(runtime, yield* evaluate({ runtime, rows: listed.rows.length, vectorOf }, test));
}

function* keepPassing(
  frames: Frames,
  where: JoinCondition,
  test: Expression,
  found: Found,
  enough: number,
): Work<Listed> {
  const { runtime, rows: leftRows } = frames.left;
  const { loops } = runtime;
  const { counts } = found;
  const holds = [runtime.hold(found)];
  const batches: Int32Array[] = [];
  let total = 0;
  for (let from = 0, to = 0; from < leftRows; from = to) {
    to = loops.endOfBatch(counts, from, leftRows, 4 * tuning.chunkRows);
    const listed = yield* listMatches(runtime, found, from, to);
    const passing = yield* testPairs(frames, where, test, listed, from);
    const size = loops.keepMatches(passing, listed.offsets, to - from, enough, listed.rows, counts.subarray(from));
    total += size;
    checkPairs(total);
    if (size > 0) {
      const kept = runtime.ints(size);
      runtime.copy(listed.rows.subarray(0, size), kept);
      batches.push(kept);
      holds.push(runtime.hold(kept));
    }
    runtime.sweep();
    yield;
  }
  const rows = runtime.ints(total);
  let at = 0;
  for (const batch of batches) {
    runtime.copy(batch, rows, at);
    at += batch.length;
  }
  for (const letGo of holds) letGo();
  return { offsets: offsetsOf(runtime, counts), rows };
}

/** It frees all arrays that nothing holds. */
export function* matchWhere(
  left: Computation,
  other: Computation,
  { on, how }: JoinStep,
  where: JoinCondition,
): Work<Pairs> {
  const { runtime } = left;
  const sourceOf = ({ id }: Column): Column => where.imports.find(({ column }) => column.id === id)?.from as Column;
  const frames = {
    left,
    right: { runtime, rows: other.rows, vectorOf: (column: Column) => other.vectorOf(sourceOf(column)) },
  };
  const keys = on.map((key) => ({ left: left.vectorOf(key.left), right: other.vectorOf(key.right) }));
  const enough = onlyFilters(how) ? 1 : NO_LIMIT;
  const [found, test] = yield* findCandidates(frames, keys, where, yield* bestMethod(frames, keys, where), enough);
  if (!test) checkPairs(runtime.loops.sumOfCounts(found.counts, left.rows));
  const { offsets, rows } = yield* test
    ? keepPassing(frames, where, test, found, enough)
    : listMatches(runtime, found, 0, left.rows);
  const isUnique = runtime.loops.largestCount(found.counts, left.rows) <= 1;
  return yield* pairsOfLists(runtime, { starts: offsets, rows, isUnique }, other.rows, how);
}
