import { fail, reasonOf } from "../../plan/errors.js";

/** Runs a user's function, so that whatever it throws comes back with its name. */
export function callUser<Result>(name: string, run: () => Result): Result {
  try {
    return run();
  } catch (cause) {
    return fail("USER_FUNCTION_FAILED", `The function ${JSON.stringify(name)} threw: ${reasonOf(cause)}`, { cause });
  }
}
