import type { Scalar } from "../logical.js";
import type { Cell } from "../values/cell.js";

/** The parameters are cells of the types that the function's signature admits. */
// biome-ignore lint/suspicious/noExplicitAny: each definition states its own parameter types, which the analyzer has checked
export type Definition = (node: Scalar) => (...cells: any[]) => Cell;

export type CellFunction = (...cells: Cell[]) => Cell;
