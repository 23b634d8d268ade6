import { match } from "ts-pattern";
import type { Cast, Expression, Scalar } from "../logical.js";
import { isLeaf } from "../traverse.js";
import { isNumeric, MAX_PRECISION } from "../types.js";

function castCanFail({ args: [{ type: from }], type: to }: Cast): boolean {
  if (from.kind === "null" || to.kind === "string" || to.kind === "object") return false;
  if (from.kind === "string" || from.kind === "list") return true;
  if (to.kind === "double" || to.kind === "boolean" || to.kind === "date") return false;
  if (to.kind === "timestamp") return isNumeric(from);
  if (to.kind !== "decimal") return from.kind !== "int" && from.kind !== "boolean";
  if (from.kind === "decimal") return to.scale < from.scale || to.precision - to.scale < from.precision - from.scale;
  return from.kind === "double" || to.precision - to.scale < 19;
}

function scalarCanFail({ fn, args, type }: Scalar): boolean {
  const canOverflow = type.kind === "decimal" ? type.precision === MAX_PRECISION : type.kind !== "double";
  const divisorCanBeZero = args[1]?.kind !== "literal" || args[1].value === 0;
  return match(fn)
    .with("add", "sub", "mul", "round", () => canOverflow)
    .with("div", () => divisorCanBeZero || canOverflow)
    .with("mod", () => divisorCanBeZero)
    .with("neg", "abs", () => type.kind === "bigint")
    .with("floor", "ceil", () => args[0].type.kind === "double")
    .with("dateAdd", "addInterval", "getField", () => true)
    .otherwise(() => false);
}

const known = new WeakMap<Expression, boolean>();

/** Whether some row could make it an error. Such an expression must never run on rows that the user kept from it. */
export function canFail(expression: Expression): boolean {
  if (isLeaf(expression)) return false;
  let answer = known.get(expression);
  if (answer === undefined) {
    const itself =
      expression.kind === "cast" ? castCanFail(expression) : expression.kind === "scalar" && scalarCanFail(expression);
    answer = itself || expression.args.some(canFail);
    known.set(expression, answer);
  }
  return answer;
}

/** Whether the arguments after the first are evaluated only for the rows that need them. */
export const isLazy = (node: { readonly kind: string; readonly fn?: string }): boolean =>
  node.kind === "case" || node.fn === "and" || node.fn === "or" || node.fn === "coalesce";
