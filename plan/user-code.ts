import { describeValue, fail, reasonOf } from "./errors.js";
import { schemaWord, type Typed } from "./types.js";
import type { Cell } from "./values/cell.js";
import { toCell } from "./values/convert.js";

/** Runs a user's function, so that whatever it throws comes back with its name. */
export function callUser<Result>(name: string, run: () => Result): Result {
  try {
    return run();
  } catch (cause) {
    return fail("USER_FUNCTION_FAILED", `The function ${JSON.stringify(name)} threw: ${reasonOf(cause)}`, { cause });
  }
}

/** Runs a user's function, and checks its result against the type that it declares. */
export function resultCell({ name, returns }: { name: string; returns: Typed }, compute: () => unknown): Cell {
  const value = callUser(name, compute);
  const cell = toCell(value, returns.type);
  if (cell !== undefined && (cell !== null || returns.nullable)) return cell;
  const problem = `The function ${JSON.stringify(name)} returned ${describeValue(value)}, which is not a valid ${schemaWord(returns)}.`;
  return fail("INVALID_VALUE", `${problem} Change the value or the declared type; add ? to the type to allow null.`);
}
