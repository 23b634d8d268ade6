// What the records of its functions say about a whole expression.
import type { Expression } from "../logical.js";
import { remember } from "../remember.js";
import { columnsIn, isLeaf } from "../traverse.js";
import { SCALARS } from "./scalars/index.js";

const deterministic = new WeakMap<Expression, boolean>();

/** Whether equal rows give equal results, however often it is evaluated. */
export const isDeterministic = (node: Expression): boolean =>
  isLeaf(node) ||
  remember(
    deterministic,
    node,
    () => (node.kind !== "scalar" || SCALARS[node.fn].deterministic) && node.args.every(isDeterministic),
  );

/** −0 and 0 are one key, but their text and their negative powers differ. */
export function seesSignOfZero(node: Expression): boolean {
  if (isLeaf(node)) return false;
  const reveals =
    node.kind === "cast" ? node.type.kind === "string" : node.kind === "scalar" && SCALARS[node.fn].revealsZeroSign;
  return (
    (reveals && columnsIn(node).some(({ type }) => type.kind === "double" || type.kind === "list")) ||
    node.args.some(seesSignOfZero)
  );
}

/** Which arguments are the possible results of a node that picks one without looking at it. Else undefined. */
export function outcomesOf(node: Expression): ((index: number) => boolean) | undefined {
  if (node.kind === "case") return (index) => index % 2 === 1 || index === node.args.length - 1;
  const record = node.kind === "scalar" ? SCALARS[node.fn] : undefined;
  return record?.picksInput && !record.comparesValues ? () => true : undefined;
}
