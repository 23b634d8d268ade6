// Counts tied rows and the largest partition with the engine's own grouping and sort, for no more than a window's sort costs.
import type { Column, WindowKeys } from "../../plan/logical.js";
import { columnsOf } from "../../plan/traverse.js";
import { type Grouping, groupSizes } from "../engine/keys/grouping.js";
import { TIED } from "../engine/loops/sizes.js";
import { host } from "../engine/runtime/host.js";
import { inTurn, type Work } from "../engine/runtime/job.js";
import { asLimit } from "../engine/runtime/machine.js";
import type { Runtime } from "../engine/runtime/runtime.js";
import { groupRows } from "../engine/sort/group-rows.js";
import { sortRows } from "../engine/sort/ordering.js";
import { sortKeysOf } from "../engine/sort/ordinals.js";
import type { Rows } from "./rows.js";

const grouped = (runtime: Runtime, rows: Rows, keys: readonly Column[]): Work<Grouping> =>
  groupRows(runtime, keys.map(rows.vector), rows.count);

function* tiedRows(runtime: Runtime, rows: Rows, { partitionBy, orderBy }: WindowKeys): Work<number> {
  const keys = yield* sortKeysOf(runtime, columnsOf(orderBy).map(rows.vector), orderBy);
  const { levels } = yield* sortRows(runtime, yield* grouped(runtime, rows, partitionBy), keys);
  let tied = 0;
  yield* inTurn(runtime.scratch, rows.count, (from, to) => {
    // The first of some peers has no such level, so it is counted with the second.
    for (let at = from; at < to; at++) if (levels[at] === TIED) tied += levels[at - 1] === TIED ? 1 : 2;
  });
  return tied;
}

function* largestGroup(runtime: Runtime, rows: Rows, keys: readonly Column[]): Work<number> {
  const sizes = yield* groupSizes(runtime, yield* grouped(runtime, rows, keys));
  return sizes.reduce((most, size) => Math.max(most, size), 0);
}

/** The rows that tie with another of their partition on all order keys. */
export const countTied = (rows: Rows, keys: WindowKeys): Promise<number> =>
  host.run((runtime) => tiedRows(runtime, rows, keys), rows.options).catch(asLimit);

export const largestPartition = (rows: Rows, keys: readonly Column[]): Promise<number> =>
  host.run((runtime) => largestGroup(runtime, rows, keys), rows.options).catch(asLimit);
