import { MullionError } from "../errors.js";
import { literal } from "../functions/coercion.js";
import { rowFunction } from "../functions/scalars/index.js";
import { isDeterministic } from "../functions/traits.js";
import type { Case, Expression, Literal, Step } from "../logical.js";
import { makesNewRows } from "../steps.js";
import { isLeaf, mapExpression, transform } from "../traverse.js";
import { type Rule, withSteps } from "./rule.js";

const isLiteral = (expression: Expression): expression is Literal => expression.kind === "literal";

function foldCase(node: Case): Expression {
  const [condition, value, ...rest] = node.args;
  if (!isLiteral(condition)) return node;
  if (condition.value === true) return value;
  return rest.length === 1 ? rest[0] : foldCase({ ...node, args: rest });
}

function fold(node: Expression): Expression {
  if (node.kind === "case") return foldCase(node);
  if (isLeaf(node) || !node.args.every(isLiteral) || !isDeterministic(node)) return node;
  try {
    return literal(rowFunction(node)(node.args.map((arg) => (arg as Literal).value)), node.type);
  } catch (error) {
    // It is an error only if some row evaluates it, which is not known yet.
    if (error instanceof MullionError) return node;
    throw error;
  }
}

const keepsEveryRow = (step: Step): boolean =>
  step.kind === "filter" && isLiteral(step.condition) && step.condition.value === true;

/** What depends on no row is computed once, while planning. */
export const foldConstants: Rule = {
  name: "fold-constants",
  rewrite: (plan) => {
    const constants = new Map<number, Literal>();
    const foldNode = (node: Expression): Expression =>
      node.kind === "column" ? (constants.get(node.id) ?? node) : fold(node);
    const steps = plan.steps.map((original) => {
      // An outer join turns a constant into null on some rows.
      if (makesNewRows(original)) constants.clear();
      const step = mapExpression(original, (expression) => transform(expression, foldNode));
      if (step.kind === "compute" && isLiteral(step.expression)) constants.set(step.column.id, step.expression);
      return step;
    });
    return withSteps(
      plan,
      steps.filter((step) => !keepsEveryRow(step)),
    );
  },
};
