import { checkFilledRows } from "../../../plan/limits.js";
import type { RepeatStep } from "../../../plan/logical.js";
import type { Operator } from "../../../plan/physical/nodes.js";
import { inTurn, type Work } from "../runtime/job.js";
import { readDoubles } from "../vector/blocks.js";
import { valuesOfCodes, vectorOf } from "../vector/vector.js";
import type { Relation } from "./relation.js";

/** The copies are counted first, so that too many are refused before any memory is taken for them. */
export function* runRepeat(relation: Relation, { count, index }: RepeatStep, dead: Operator["lastUseOf"]): Work {
  const { runtime, rows } = relation;
  const { scratch } = runtime;
  const { storage } = relation.vectorOf(count);
  let total = 0;
  yield* inTurn(scratch, rows, (from, to) => {
    const counts = readDoubles(scratch, storage, from, to);
    for (let i = 0; i < to - from; i++) total += counts[i];
  });
  checkFilledRows(total - rows);
  const [sources, copies] = [runtime.ints(total), runtime.ints(total)];
  let next = 0;
  yield* inTurn(scratch, rows, (from, to) => {
    next = runtime.loops.listCopies(readDoubles(scratch, storage, from, to), from, to - from, next, sources, copies);
  });
  relation.forget(dead);
  yield* relation.take(sources, { ascending: true });
  relation.define([index], [vectorOf(index.type, valuesOfCodes(copies))]);
}
