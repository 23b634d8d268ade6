// Hands held rows to the batch engine.
import type { Column, Plan, Step } from "../../plan/logical.js";
import { type PhysicalPlan, plansWithin } from "../../plan/physical/nodes.js";
import { planPhysically } from "../../plan/physical/planner.js";
import { columnsOf, definedBy, outputsFor, readBy, uniqueColumns } from "../../plan/traverse.js";
import { type DataType, INT, isNumeric, isTemporal } from "../../plan/types.js";
import type { Cell } from "../../plan/values/cell.js";
import { execute } from "../engine/operators/execute.js";
import { runPlanSync } from "../engine/run.js";
import { host } from "../engine/runtime/host.js";
import type { Runtime } from "../engine/runtime/runtime.js";
import type { Table } from "../engine/table.js";
import { buildVector, plainVector } from "../engine/vector/build.js";
import { compactVector } from "../engine/vector/compact.js";
import { cellAt, type Vector, valuesOf, valuesOfCodes, vectorOf } from "../engine/vector/vector.js";
import { cellIndex, copyNumbersAt, type Layout, type Row } from "./rows.js";

/** Gives a column of some rows. `copyNumbers` tries the common case, in one pass and straight into the runtime's memory. */
export function vectorOfHeld(
  runtime: Runtime,
  type: DataType,
  length: number,
  copyNumbers: (target: Float64Array) => boolean,
  cells: () => readonly Cell[],
): Vector {
  const numbers = isNumeric(type) || isTemporal(type) ? runtime.floats(length) : undefined;
  if (numbers && copyNumbers(numbers)) return plainVector(type, numbers, null);
  const all = cells();
  return compactVector(buildVector(type, length, (row) => all[row]));
}

export interface Rows {
  readonly layout: Layout;
  readonly rows: readonly Row[];
}

/** A function of its own, so that V8 sees only numbers in its arrays and leaves them unboxed. */
function listOfNumbers(numbers: Float64Array, length: number): number[] {
  const list = new Array<number>(length);
  for (let row = 0; row < length; row++) list[row] = numbers[row];
  return list;
}

export function cellsOfVector(vector: Vector): readonly Cell[] {
  const { length, storage, valid, dictionary } = vector;
  if (storage.kind === "float64" && !valid && !dictionary) return listOfNumbers(storage.data, length);
  const cells = new Array<Cell>(length);
  for (let row = 0; row < length; row++) cells[row] = cellAt(vector, row);
  return cells;
}

const cellsOfTable = ({ vectors, rowCount }: Table): Cell[][] =>
  Array.from({ length: rowCount }, (_, row) => vectors.map((vector) => cellAt(vector, row)));

/** The result of a plan that reads no live row. */
export const fixedRows = (plan: Plan): Rows => ({
  layout: columnsOf(plan.output),
  rows: cellsOfTable(runPlanSync(plan, { optimize: false })).map((cells, place) => ({ place, cells })),
});

/** Numbers the input rows, so that a result row tells which one it came from. */
export const ORIGIN: Column = { kind: "column", id: -1, name: "origin", type: INT, nullable: false };

/** The engine finds a scan's columns by name, so each gets one of its own. */
const planOver = (columns: readonly Column[], steps: readonly Step[], output: readonly Column[]): Plan => ({
  source: { label: "held rows", rowCount: null },
  scan: uniqueColumns(columns).map((column) => ({ ...column, name: `#${column.id}` })),
  steps,
  output: outputsFor(output),
  nextId: 0,
});

function tableFor(runtime: Runtime, { scan }: PhysicalPlan, { layout, rows }: Rows): Table {
  const vectors = scan.map((column) => {
    if (column.id === ORIGIN.id) return vectorOf(INT, valuesOfCodes(runtime.filledInts(rows.length, 0, 1)));
    const index = cellIndex(layout, column);
    const copyNumbers = (target: Float64Array): boolean => copyNumbersAt(rows, index, target, 0);
    return vectorOfHeld(runtime, column.type, rows.length, copyNumbers, () => rows.map(({ cells }) => cells[index]));
  });
  return { fields: scan, vectors, rowCount: rows.length };
}

/** Plans `steps` once, to run them on any rows of `layout`. At most one of them has another frame, whose rows are given too. */
export function stepRunner(
  layout: Layout,
  steps: readonly Step[],
  output: readonly Column[],
): (rows: readonly Row[], other?: Rows) => Cell[][] {
  const onGivenRows = steps.map((step) => {
    if (!("other" in step)) return step;
    const columns = columnsOf(step.other.output);
    return { ...step, other: planOver(columns, [], columns) };
  });
  const inputs = [...steps.flatMap(readBy), ...output].filter(
    (column) => column === ORIGIN || cellIndex(layout, column) >= 0,
  );
  const physical = planPhysically(planOver(inputs, onGivenRows, output), true);
  const [, otherPlan] = plansWithin(physical);
  return (rows, other) =>
    cellsOfTable(
      host.runSync((runtime) => {
        const tables = new Map([[physical, tableFor(runtime, physical, { layout, rows })]]);
        if (other) tables.set(otherPlan, tableFor(runtime, otherPlan, other));
        runtime.hold([...tables.values()].flatMap(({ vectors }) => vectors.map(valuesOf)));
        return execute(runtime, physical, { tables });
      }),
    );
}

/** The columns of the steps from `first` up to `end` that a later step or the output reads. */
export function columnsStillRead({ steps, output }: Plan, first: number, end: number): Column[] {
  const read = new Set([...steps.slice(end).flatMap(readBy), ...columnsOf(output)].map(({ id }) => id));
  return steps
    .slice(first, end)
    .flatMap(definedBy)
    .filter(({ id }) => read.has(id));
}
