// Subtotals. The largest sets of keys are aggregated first, and each other set merges the groups of a set that contains it.
// Only the calls that cannot be merged read the rows again.
import { checkRowCount } from "../../../plan/limits.js";
import { type Column, callInSet, groupingIdOf } from "../../../plan/logical.js";
import type { OperationOf, PlannedCall } from "../../../plan/physical/nodes.js";
import { type Partials, partialsOf } from "../../../plan/physical/partials.js";
import { columnsOf } from "../../../plan/traverse.js";
import { throwAt } from "../runtime/failure.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Computation } from "../scalar/columns.js";
import { evaluate } from "../scalar/evaluate.js";
import { groupRows } from "../sort/group-rows.js";
import { concatVectors } from "../vector/concat.js";
import { takeCodes, takeRows } from "../vector/move.js";
import { type Vector, valuesOfCodes, vectorOf } from "../vector/vector.js";
import { type Groups, groupKeys, groupsOf } from "./grouped.js";
import type { Relation } from "./relation.js";

type Step = OperationOf<"groupingSets">;

/** The partial results' ids lie above any plan's own, so that the id in an error tells which call failed. */
const FIRST_PARTIAL = 2 ** 29;

/** The groups of one set of keys. */
interface Level {
  readonly id: number;
  /** Each group's first row of the input. */
  readonly firsts: Int32Array;
  /** By the id of their column, from `FIRST_PARTIAL`. */
  readonly partials: readonly Vector[];
  readonly results: readonly Vector[];
}

function* aggregateRows(relation: Relation, keys: readonly Column[], calls: readonly PlannedCall[]): Work<Groups> {
  return yield* groupsOf(relation, yield* relation.groupBy(keys, false), calls);
}

const overPartials = (runtime: Runtime, rows: number, partials: readonly Vector[]): Computation => ({
  runtime,
  rows,
  vectorOf: ({ id }) => partials[id - FIRST_PARTIAL],
});

/** Groups leave in order of first appearance, so merging them keeps that order. */
function* mergeGroups(
  relation: Relation,
  finer: Level,
  keys: readonly Column[],
  calls: readonly PlannedCall[],
): Work<Groups> {
  const { runtime } = relation;
  const { length } = finer.firsts;
  const keyVectors = yield* takeRows(runtime, keys.map(relation.vectorOf), finer.firsts, { ascending: true });
  const grouping = yield* groupRows(runtime, keyVectors, length);
  try {
    const { firsts, results } = yield* groupsOf(overPartials(runtime, length, finer.partials), grouping, calls);
    return { firsts: yield* takeCodes(runtime, finer.firsts, firsts, { ascending: true }), results };
  } catch (error) {
    return throwAt(error, ({ row = 0 }) => ({ row: finer.firsts[row] }));
  }
}

/** `merges` has an entry for each call. */
function* levelOf(
  relation: Relation,
  step: Step,
  set: readonly number[],
  merges: readonly (Partials | undefined)[],
  finer: Level | undefined,
): Work<Level> {
  const keys = set.map((key) => step.keys[key].from);
  const unmerged = step.calls.filter((_, at) => !merges[at]).map((call) => callInSet(call, step.sets.indexOf(set)));
  const parts = merges.flatMap((merge) => (finer ? merge?.ofGroups : merge?.ofRows) ?? []);
  const { firsts, results } = yield* finer
    ? mergeGroups(relation, finer, keys, parts)
    : aggregateRows(relation, keys, [...parts, ...unmerged]);
  const partials = results.slice(0, parts.length);
  const needsRows = finer && unmerged.length > 0;
  const others = needsRows ? (yield* aggregateRows(relation, keys, unmerged)).results : results.slice(parts.length);
  const computation = overPartials(relation.runtime, firsts.length, partials);
  const finished: Vector[] = [];
  for (const merge of merges)
    finished.push(merge ? yield* evaluate(computation, merge.result) : (others.shift() as Vector));
  return { id: groupingIdOf(step, set), firsts, partials, results: finished };
}

/** The smallest level whose keys include those of `id`. With no groups at all, a count could not be merged to 0. */
function finerThan(id: number, levels: Iterable<Level>): Level | undefined {
  let best: Level | undefined;
  for (const level of levels) {
    const { length } = level.firsts;
    if ((level.id & ~id) === 0 && length > 0 && length < (best?.firsts.length ?? Infinity)) best = level;
  }
  return best;
}

/** The columns of the result: the keys, the grouping id and the calls. */
function* stacked(
  relation: Relation,
  { keys, sets, groupingId, calls }: Step,
  levels: readonly Level[],
): Work<Vector[]> {
  const { runtime } = relation;
  const offsets = [0];
  for (const { firsts } of levels) offsets.push(offsets[offsets.length - 1] + firsts.length);
  const size = offsets[levels.length];
  checkRowCount(size, "The subtotals", "Use fewer sets of keys.");
  const [rows, ids] = [runtime.ints(size), runtime.ints(size)];
  for (const [at, { id, firsts }] of levels.entries()) {
    runtime.copy(firsts, rows, offsets[at]);
    runtime.loops.fillSteps(id, 0, offsets[at], offsets[at + 1], ids);
  }
  const vectors: Vector[] = [];
  for (const [key, { from }] of keys.entries()) {
    const present = runtime.bytes(size);
    for (const [at, set] of sets.entries())
      runtime.loops.fillBytes(Number(set.includes(key)), offsets[at + 1] - offsets[at], present.subarray(offsets[at]));
    vectors.push(...(yield* groupKeys(relation, [from], rows, { present })));
  }
  vectors.push(vectorOf(groupingId.type, valuesOfCodes(ids)));
  for (const [at, { column }] of calls.entries()) {
    const parts = levels.map(({ results }) => results[at]);
    vectors.push(yield* concatVectors(runtime, column.type, parts));
  }
  return vectors;
}

export function* runGroupingSets(relation: Relation, step: Step): Work {
  const { runtime } = relation;
  let nextId = FIRST_PARTIAL;
  const merges = step.calls.map((call) => partialsOf(call, () => nextId++));
  const levels = new Map<number, Level>();
  const holds: (() => void)[] = [];
  for (const set of step.sets.toSorted((a, b) => b.length - a.length)) {
    const id = groupingIdOf(step, set);
    if (levels.has(id)) continue;
    try {
      levels.set(id, yield* levelOf(relation, step, set, merges, finerThan(id, levels.values())));
    } catch (error) {
      throwAt(error, ({ call }) => {
        const owner = merges.findIndex((merge) => merge?.ofRows.some(({ column }) => column.id === call));
        return { call: step.calls[owner]?.column.id ?? call, set };
      });
    }
    holds.push(runtime.hold(levels.get(id)));
    runtime.sweep();
    yield;
  }
  const inOrder = step.sets.map((set) => levels.get(groupingIdOf(step, set)) as Level);
  const vectors = yield* stacked(relation, step, inOrder);
  relation.replace(vectors[0].length, [...columnsOf(step.keys), step.groupingId, ...columnsOf(step.calls)], vectors);
  for (const letGo of holds) letGo();
}
