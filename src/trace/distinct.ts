// Why a `distinct()` aggregate over a sliding frame has its value. It is spelt as an exploded list of the frame's values.
import type { FilterStep, WindowStep } from "../../plan/logical.js";
import { type Cell, compareCells } from "../../plan/values/cell.js";
import type { Finding, Place } from "./place.js";
import { noteOnTooFew, windowFinding } from "./window.js";

/** `lists` has one list for each argument, all of one length. */
function countCombinations(lists: readonly (readonly Cell[])[]): number {
  const sorted = lists[0].map((_, at) => lists.map((list) => list[at])).sort(compareCells);
  return sorted.filter((values, at) => at === 0 || compareCells(values, sorted[at - 1]) !== 0).length;
}

/** `place` is a row of the exploded list. The window that made the list has the frame. */
export async function beforeDistinct(
  { plan, position: at, row }: Place,
  { call, minPeriods, list, otherLists }: NonNullable<FilterStep["ofDistinct"]>,
): Promise<Finding> {
  const { stages, plan: logical } = plan.replay;
  const position = plan.definitions.get(list.id) as number;
  const listed = { plan, position, column: list, row: stages[at].entry?.origin?.(row) as number };
  const written = { ...call, distinct: { filter: call.filter } };
  const finding = await windowFinding(listed, logical.steps[position] as WindowStep, written);
  if (minPeriods === 0) return finding;
  const lists = [list, ...otherLists].map((each) => stages[position].rows.cell(each, listed.row) as readonly Cell[]);
  const note = noteOnTooFew(countCombinations(lists), minPeriods, true);
  return note ? { ...finding, notes: [note, ...(finding.notes ?? [])] } : finding;
}
