// How a window's columns reach its tiles, and its results their rows.
//
// Columns are copied into slot order, where a tile's rows lie close together, and the results are gathered from there.
// On a large table, a call that would need much memory for that gives up some speed in one of two ways:
// - Its results are made outside the heap, in the array that the query returns.
// - If its columns are large too, they are not copied. Tiles then read and write by row, which is far slower.
import type { PlannedCall } from "../../../plan/physical/nodes.js";
import { newResults, type PreparedCall } from "../calls/prepare.js";
import { inSlotOrder, lanesOfCall } from "../calls/slots.js";
import { OUTSIDE_HEAP } from "../runtime/arrays.js";
import type { Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { rowsInOrder } from "../sort/sorted-rows.js";
import type { View } from "../sort/view.js";
import { reached, tuning } from "../tuning.js";
import { reorderRows, takeRows } from "../vector/move.js";
import { bytesPerRow } from "../vector/storage.js";
import type { Values } from "../vector/vector.js";
import { evaluateWindows, hasLongTiles, type WindowCall } from "./evaluate.js";

type Route = "inHeap" | "resultsOutside" | "byRows";

/** `call` has its columns in slot order, since only those tell how far a RANGE frame reaches. */
function routeOf(runtime: Runtime, view: View, call: WindowCall, { format }: PreparedCall): Route {
  if (view.levels.length <= tuning.frugalRows) return "inHeap";
  const lanes = new Map(lanesOfCall(call.call).map(({ data, width }) => [data, width]));
  const columnBytes = [...lanes.values()].reduce((total, width) => total + width, 0);
  const isHeavy = columnBytes + bytesPerRow(format.kind) > tuning.copiedBytes;
  // The columns of rows that are in order are not copied.
  if (!view.slots && !view.order) return isHeavy && hasLongTiles(runtime, view, call) ? "resultsOutside" : "inHeap";
  // A long tile copies its columns once more, and its kernel needs several bytes for each row.
  if (hasLongTiles(runtime, view, call)) return 2 * columnBytes > tuning.copiedBytes ? "byRows" : "resultsOutside";
  return isHeavy ? "resultsOutside" : "inHeap";
}

function* resultsByRows(
  runtime: Runtime,
  view: View,
  planned: readonly PlannedCall[],
  prepared: readonly PreparedCall[],
): Work<Values[]> {
  reached("window-by-rows");
  const order = yield* rowsInOrder(runtime, view);
  const tasks = prepared.map((call, index) => ({
    planned: planned[index],
    call: call.kernelCall,
    results: newResults(OUTSIDE_HEAP, call, view.levels.length),
  }));
  yield* evaluateWindows(runtime, { ...view, slots: null, runs: null, order }, tasks);
  if (order !== view.order) runtime.release(order);
  return tasks.map(({ results }) => results);
}

function* backToRows(runtime: Runtime, { slots, runs }: View, results: Values, route: Route): Work<Values> {
  if (!slots) return results;
  if (route === "resultsOutside") {
    reached("results-outside-heap");
    yield* reorderRows(runtime, results, slots, runs);
    return results;
  }
  const [inRows] = yield* takeRows(runtime, [results], slots, { runs });
  runtime.release(results);
  return inRows;
}

/** The results of each call, in row order. */
export function* resultsInRows(
  runtime: Runtime,
  view: View,
  planned: readonly PlannedCall[],
  prepared: readonly PreparedCall[],
): Work<Values[]> {
  const [inSlots, copies] = yield* inSlotOrder(
    runtime,
    prepared.map(({ kernelCall }) => kernelCall),
    view,
  );
  const calls = inSlots.map((call, index) => ({ planned: planned[index], call }));
  const routes = calls.map((call, index) => routeOf(runtime, view, call, prepared[index]));
  if (routes.includes("byRows")) {
    runtime.release(copies);
    return yield* resultsByRows(runtime, view, planned, prepared);
  }
  const tasks = calls.map(({ planned, call }, index) => ({
    planned,
    call,
    results: newResults(routes[index] === "inHeap" ? runtime : OUTSIDE_HEAP, prepared[index], view.levels.length),
  }));
  yield* evaluateWindows(runtime, view, tasks);
  runtime.release(copies);
  const inRows: Values[] = [];
  for (const [index, { results }] of tasks.entries())
    inRows.push(yield* backToRows(runtime, view, results, routes[index]));
  return inRows;
}
