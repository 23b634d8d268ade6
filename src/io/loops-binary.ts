/** The file loops as WebAssembly, in base 64. The build fills this in, so the source alone runs them as JavaScript. */
export const FILE_LOOPS_BINARY: string = "";
