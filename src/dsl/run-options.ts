import type { RunOptions } from "../engine/options.js";
import type { Layout } from "../io/show.js";
import { flagOf, isRecord, optionsOf } from "./arguments.js";
import { refuseArgument } from "./handles.js";

/**
 * The options of `show()` and `showString()`.
 *
 * @example
 * ```ts
 * const whole: ShowOptions = { truncate: false };
 * await sales.show(5, whole);
 * ```
 */
export interface ShowOptions extends RunOptions {
  /** The longest cell: `true` is 20 characters, the default. `false` cuts nothing, and aligns cells to the left. */
  readonly truncate?: boolean | number;
  /** Prints a line for each value, which suits wide frames. */
  readonly vertical?: boolean;
}

const RUN_KEYS = ["optimize", "threads", "signal", "onProgress", "engine"] satisfies (keyof RunOptions)[];

/** Checks the keys, and the engine checks the values. `more`: the method's own options. */
export const runOptionsOf = (options: unknown, place: string, more: readonly string[] = []): RunOptions => ({
  ...optionsOf(options, [...more, ...RUN_KEYS], place),
});

function sizeOf(value: unknown, place: string, wanted: string): number {
  const isSize = value === Infinity || (Number.isSafeInteger(value) && (value as number) >= 0);
  return isSize ? Math.min(value as number, 2 ** 31) : refuseArgument(place, `${wanted} from 0`, value);
}

/** The row count may be left out, `truncate` may come bare as in PySpark, and the run's options may come apart. */
export function showArguments(args: readonly unknown[], place: string): [Layout, RunOptions] {
  const [rowCount = 20, shown, run] = isRecord(args[0]) ? [undefined, ...args] : args;
  const isBare = typeof shown === "boolean" || typeof shown === "number";
  const options: ShowOptions = runOptionsOf(isBare ? { truncate: shown } : shown, place, ["truncate", "vertical"]);
  const { truncate = true, vertical, ...rest } = options;
  const layout = {
    rowCount: sizeOf(rowCount, place, "a whole number of rows"),
    truncate:
      typeof truncate === "boolean" ? Number(truncate) * 20 : sizeOf(truncate, place, "truncate as a flag or a length"),
    vertical: flagOf(vertical, "vertical", place),
  };
  return [layout, { ...rest, ...runOptionsOf(run, place) }];
}
