import { accumulateChunks } from "./group/accumulate.js";
import { aggregateTiles } from "./group/aggregate.js";
import { combineDigits, findRange } from "./group/grouping.js";
import { lookUp } from "./group/join.js";
import { assignSlots, countGroups } from "./group/layout.js";
import { findContenders } from "./group/top.js";
import { calculate } from "./scalar/numeric.js";
import { sortBuckets } from "./sort/ordering.js";
import { assignBuckets } from "./sort/split.js";
import { deriveOrder } from "./sort/view.js";
import type { Routine } from "./threads/job.js";
import { gather, scatter, translate } from "./vector/move.js";
import { evaluateTiles } from "./window/evaluate.js";

/** Everything that a worker thread can be asked to run. */
export const ROUTINES: readonly Routine<never>[] = [
  ...[gather, scatter, translate, calculate],
  ...[findRange, combineDigits, countGroups, assignSlots, accumulateChunks, aggregateTiles, findContenders, lookUp],
  ...[assignBuckets, sortBuckets, deriveOrder, evaluateTiles],
];
