import { fail } from "../../../plan/errors.js";
import type { Syntax } from "../../../plan/syntax.js";

export function parseExpression(text: string): Syntax {
  return fail("UNSUPPORTED", `Expression text is not supported yet: ${text}`);
}
