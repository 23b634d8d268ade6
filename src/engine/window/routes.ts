// How a window's columns reach its tiles, and its results their rows.
//
// Columns are copied into slot order, where a tile's rows lie close together, and the results are gathered from there.
// On a large table, a call that would need much memory for that saves some in one of two ways:
// - If the query returns its results, they are made outside the heap, in the very array that is returned.
// - If its columns are large too, they are not copied. Tiles then read and write by row, which is far slower.
import type { PlannedCall } from "../../../plan/physical/nodes.js";
import { newResults, type PreparedCall } from "../calls/prepare.js";
import { inSlotOrder, lanesOfCall } from "../calls/slots.js";
import type { Memory } from "../runtime/arrays.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { rowsInOrder } from "../sort/sorted-rows.js";
import type { View } from "../sort/view.js";
import { reached, tuning } from "../tuning.js";
import { reorderRows, takeRows } from "../vector/move.js";
import { bytesPerRow } from "../vector/storage.js";
import type { Values } from "../vector/vector.js";
import { evaluateWindows, hasLongTiles, type WindowCall } from "./evaluate.js";

export interface RoutedCall {
  readonly planned: PlannedCall;
  readonly prepared: PreparedCall;
  /** Where its column ends up: outside the heap if the query returns it, and otherwise in the runtime. */
  readonly home: Memory;
}

type Route = "inHeap" | "atHome" | "byRows";

/** `call` has its columns in slot order, since only those tell how far a RANGE frame reaches. */
function routeOf(runtime: Runtime, view: View, call: WindowCall, { format }: PreparedCall): Route {
  if (view.levels.length <= tuning.frugalRows) return "inHeap";
  const lanes = new Map(lanesOfCall(call.call).map(({ data, width }) => [data, width]));
  const columnBytes = [...lanes.values()].reduce((total, width) => total + width, 0);
  const isHeavy = columnBytes + bytesPerRow(format.kind) > tuning.copiedBytes;
  // The columns of rows that are in order are not copied.
  if (!view.slots && !view.order) return isHeavy && hasLongTiles(runtime, view, call) ? "atHome" : "inHeap";
  // A long tile copies its columns once more, and its kernel needs about as much again.
  if (hasLongTiles(runtime, view, call)) return 3 * columnBytes > tuning.copiedBytes ? "byRows" : "atHome";
  return isHeavy ? "atHome" : "inHeap";
}

function* resultsByRows(runtime: Runtime, view: View, calls: readonly RoutedCall[]): Work<Values[]> {
  reached("window-by-rows");
  const order = yield* rowsInOrder(runtime, view);
  const tasks = calls.map(({ planned, prepared, home }) => ({
    planned,
    call: prepared.kernelCall,
    results: newResults(home, prepared, view.levels.length),
  }));
  yield* evaluateWindows(runtime, { ...view, slots: null, runs: null, order }, tasks);
  if (order !== view.order) runtime.release(order);
  return tasks.map(({ results }) => results);
}

function* backToRows(runtime: Runtime, { slots, runs }: View, results: Values, memory: Memory): Work<Values> {
  if (!slots) return results;
  if (memory !== runtime) {
    reached("results-outside-heap");
    yield* reorderRows(runtime, results, slots, runs);
    return results;
  }
  const [inRows] = yield* takeRows(runtime, [results], slots, { runs });
  runtime.release(results);
  return inRows;
}

/** The results of each call, in row order. */
export function* resultsInRows(runtime: Runtime, view: View, calls: readonly RoutedCall[]): Work<Values[]> {
  const [inSlots, copies] = yield* inSlotOrder(
    runtime,
    calls.map(({ prepared }) => prepared.kernelCall),
    view,
  );
  const routes = calls.map(({ planned, prepared }, index) =>
    routeOf(runtime, view, { planned, call: inSlots[index] }, prepared),
  );
  if (routes.includes("byRows")) {
    runtime.release(copies);
    return yield* resultsByRows(runtime, view, calls);
  }
  const memories = calls.map(({ home }, index) => (routes[index] === "atHome" ? home : runtime));
  const tasks = calls.map(({ planned, prepared }, index) => ({
    planned,
    call: inSlots[index],
    results: newResults(memories[index], prepared, view.levels.length),
  }));
  yield* evaluateWindows(runtime, view, tasks);
  runtime.release(copies);
  const inRows: Values[] = [];
  for (const [index, { results }] of tasks.entries())
    inRows.push(yield* backToRows(runtime, view, results, memories[index]));
  return inRows;
}
