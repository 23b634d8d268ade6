// One record for each scalar function, gathered from the files of each topic.
import type { Cast, Expression, Scalar } from "../../logical.js";
import type { Cell } from "../../values/cell.js";
import type { ScalarName } from "../names.js";
import { Operands } from "../operands.js";
import { castFunction } from "./casts.js";
import { DATES } from "./dates.js";
import { LOGIC } from "./logic.js";
import { NUMBERS } from "./numbers.js";
import { OBJECTS } from "./objects.js";
import type { CellFunction, ScalarRecord } from "./record.js";
import { STRINGS } from "./strings.js";

const RECORDS = { ...NUMBERS, ...LOGIC, ...STRINGS, ...DATES, ...OBJECTS };

export const SCALARS: Readonly<Record<ScalarName, ScalarRecord>> = RECORDS;

export type CallableName = {
  [Name in ScalarName]: (typeof RECORDS)[Name]["callable"] extends true ? Name : never;
}[ScalarName];

/** Checks a scalar call and casts its operands. `place` is where the user wrote it. */
export function resolveScalar(fn: ScalarName, operands: readonly Expression[], place: string): Scalar {
  const { arity, takesObjects, resolve } = SCALARS[fn];
  const check = new Operands(`${fn}() in ${place}`);
  check.countBetween(...arity, operands.length);
  if (!takesObjects) for (const operand of operands) check.notObject(operand);
  const { args, type, nullable } = resolve(operands, check);
  return { kind: "scalar", fn, args, type, nullable: nullable ?? args.some((arg) => arg.nullable) };
}

export const seesNulls = (node: Scalar | Cast): boolean => node.kind === "scalar" && SCALARS[node.fn].seesNulls;

/** Gives a row's result from its arguments. Constant folding and the engine's general path both use this. */
export function rowFunction(node: Scalar | Cast): (cells: Cell[]) => Cell {
  const apply: CellFunction = node.kind === "cast" ? castFunction(node) : SCALARS[node.fn].meaning(node);
  if (seesNulls(node)) return (cells) => apply(...cells);
  if (node.args.length === 1) return (cells) => (cells[0] === null ? null : apply(cells[0]));
  if (node.args.length === 2)
    return (cells) => (cells[0] === null || cells[1] === null ? null : apply(cells[0], cells[1]));
  return (cells) => (cells.includes(null) ? null : apply(...cells));
}
