// What readers and engines need to make and open frames. Neither function is public.
export { type DataFrame, frameOf } from "./data-frame.js";
export { planOf } from "./handles.js";
export type { ConstSchema, RowOf, Schema, UntypedRow } from "./types/schema.js";
