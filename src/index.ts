export { type ErrorCode, MullionError } from "../plan/errors.js";
export { DataFrame, fromColumns, fromRows } from "./dsl/data-frame.js";
export * from "./dsl/functions/all.js";
export type { RowOf, Schema, SchemaWord, UntypedRow } from "./dsl/types/schema.js";
export { Window } from "./dsl/window.js";
export type { Progress } from "./engine/control.js";
export type { Engine, RunOptions } from "./engine/options.js";
