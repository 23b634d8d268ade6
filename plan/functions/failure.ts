// Which expressions can be an error, and which arguments are guarded from that.
import type { Expression } from "../logical.js";
import type { Syntax } from "../syntax.js";
import { isLeaf } from "../traverse.js";
import { castCanFail } from "./scalars/casts.js";
import { SCALARS } from "./scalars/index.js";

const known = new WeakMap<Expression, boolean>();

/** Whether some row could make it an error. Such an expression must never run on rows that the user kept from it. */
export function canFail(expression: Expression): boolean {
  if (isLeaf(expression)) return false;
  let answer = known.get(expression);
  if (answer === undefined) {
    const itself =
      expression.kind === "cast"
        ? castCanFail(expression)
        : expression.kind === "scalar" && SCALARS[expression.fn].canFail(expression);
    answer = itself || expression.args.some(canFail);
    known.set(expression, answer);
  }
  return answer;
}

/** Whether the arguments after the first are evaluated only for the rows that need them. */
export const isLazy = (node: Expression | Syntax): boolean =>
  node.kind === "case" || (node.kind === "scalar" && SCALARS[node.fn].lazy);
