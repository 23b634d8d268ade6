// The inner loops of the file formats. They keep the rules in `engine/loops/portable.ts`, and their names differ from
// the engine's. The build makes a second WebAssembly module of them, which loads with the first format that needs it.
export * from "./cells.js";
export * from "./columns.js";
export * from "./hybrid.js";
export * from "./lines.js";
export * from "./page-values.js";
export * from "./records.js";
export * from "./snappy.js";
export * from "./value-texts.js";
