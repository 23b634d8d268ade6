// What readers and engines need to make and open frames. None of the functions is public.
export { type DataFrame, frameOf, planOf } from "./data-frame.js";
export type { RowOf, Schema, UntypedRow } from "./types/schema.js";
