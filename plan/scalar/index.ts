// What each scalar function means for one row. Constant folding and the engine's general path both use this.

import type { ScalarName } from "../functions/names.js";
import type { Cast, Scalar } from "../logical.js";
import { castFunction } from "./casts.js";
import type { CellFunction, Definition } from "./cell-function.js";
import { DATE_FUNCTIONS } from "./dates.js";
import { COMPARISONS, NULL_AWARE_FUNCTIONS } from "./logic.js";
import { NUMBER_FUNCTIONS } from "./numbers.js";
import { OBJECT_FUNCTIONS } from "./objects.js";
import { STRING_FUNCTIONS } from "./strings.js";

const DEFINITIONS: Record<ScalarName, Definition> = {
  ...NUMBER_FUNCTIONS,
  ...DATE_FUNCTIONS,
  ...STRING_FUNCTIONS,
  ...OBJECT_FUNCTIONS,
  ...COMPARISONS,
  ...NULL_AWARE_FUNCTIONS,
};

/** Whether it is called for null arguments too. Any other function of null is null. */
export const seesNulls = (node: Scalar | Cast): boolean => node.kind === "scalar" && node.fn in NULL_AWARE_FUNCTIONS;

/** Gives a row's result from its arguments. */
export function rowFunction(node: Scalar | Cast): (cells: Parameters<CellFunction>) => ReturnType<CellFunction> {
  const apply: CellFunction = node.kind === "cast" ? castFunction(node) : DEFINITIONS[node.fn](node);
  if (seesNulls(node)) return (cells) => apply(...cells);
  if (node.args.length === 1) return (cells) => (cells[0] === null ? null : apply(cells[0]));
  if (node.args.length === 2)
    return (cells) => (cells[0] === null || cells[1] === null ? null : apply(cells[0], cells[1]));
  return (cells) => (cells.includes(null) ? null : apply(...cells));
}
