import type { RunOptions } from "../engine/options.js";
import { optionsOf } from "./arguments.js";

const RUN_KEYS = ["optimize", "threads", "signal", "onProgress", "engine"] satisfies (keyof RunOptions)[];

/** Checks the keys, and the engine checks the values. `more`: the method's own options. */
export const runOptionsOf = (options: unknown, place: string, more: readonly string[] = []): RunOptions => ({
  ...optionsOf(options, [...more, ...RUN_KEYS], place),
});
