// Takes a join's `where` apart, into what a hash table can answer, what a search can, and what must be tested on each pair.

import { literal } from "./functions/coercion.js";
import { canFail } from "./functions/failure.js";
import { resolveScalar } from "./functions/scalars/index.js";
import { someValueOf } from "./functions/some-value.js";
import { isDeterministic } from "./functions/traits.js";
import type { Expression, JoinCondition } from "./logical.js";
import { allOf, columnsIn, conjunctsOf } from "./traverse.js";

export type Side = "left" | "right";

/** Two values of one type, each computed from one frame alone. */
export type Operands = Record<Side, Expression>;

export interface Inequality extends Operands {
  /** The side that must have the lesser value. */
  readonly lesser: Side;
  readonly strict: boolean;
}

/** It holds for every pair that meets some test, and perhaps for others. */
export interface Implied extends Inequality {
  /** The sides on which a null sets no bound. If there are any, it is not strict. */
  readonly open?: readonly Side[];
}

/** 1 if a search treats a null of the side as above all values, and −1 if below. With no open side, a null matches nothing. */
export function placeOfNull({ lesser, open }: Pick<Implied, "lesser" | "open">, side: Side): 1 | -1 | undefined {
  if (!open) return undefined;
  const alwaysPasses = side === lesser ? -1 : 1;
  // At the other end, it still passes against a null of the open side.
  return open.includes(side) ? alwaysPasses : alwaysPasses === 1 ? -1 : 1;
}

/** One of the tests that `and` joins in the condition. */
export type Conjunct = { readonly test: Expression } & (
  | { readonly kind: "oneSided"; readonly side: Side }
  /** It holds where the operands of each key are equal, and not null. */
  | { readonly kind: "equality"; readonly keys: readonly Operands[] }
  | ({ readonly kind: "inequality" } & Inequality)
  | { readonly kind: "other" }
);

export const opposite = (side: Side): Side => (side === "left" ? "right" : "left");

/** The one frame that an expression reads. A constant counts as the left one's. */
export function sideOf({ imports }: JoinCondition, expression: Expression): Side | undefined {
  const fromRight = columnsIn(expression).map(({ id }) => imports.some(({ column }) => column.id === id));
  if (!isDeterministic(expression)) return undefined;
  return !fromRight.includes(true) ? "left" : fromRight.includes(false) ? undefined : "right";
}

/** Nulls match each other where both sides agree on being null, and on the value that replaces it. */
export function nullSafeKeys({ left, right }: Operands): Operands[] {
  if (!left.nullable || !right.nullable) return [{ left, right }];
  const ofEach = (fn: "isNull" | "coalesce", ...rest: Expression[]): Operands => ({
    left: resolveScalar(fn, [left, ...rest], "join()"),
    right: resolveScalar(fn, [right, ...rest], "join()"),
  });
  return [ofEach("isNull"), ...(left.type.kind === "null" ? [] : [ofEach("coalesce", someValueOf(left.type))])];
}

/** For each comparison, the operand that must be the lesser. */
const LESSER_OPERAND: Partial<Record<string, 0 | 1>> = { lt: 0, le: 0, gt: 1, ge: 1 };

/** For a comparison by order: its operands with the lesser first. */
export function inOrder(test: Expression): { operands: readonly Expression[]; strict: boolean } | undefined {
  const lesser = test.kind === "scalar" ? LESSER_OPERAND[test.fn] : undefined;
  if (test.kind !== "scalar" || lesser === undefined) return undefined;
  return { operands: lesser === 0 ? test.args : test.args.toReversed(), strict: test.fn === "lt" || test.fn === "gt" };
}

function classify(where: JoinCondition, test: Expression): Conjunct {
  const side = sideOf(where, test);
  if (side) return { kind: "oneSided", test, side };
  const ordered = inOrder(test);
  const isEquality = test.kind === "scalar" && (test.fn === "eq" || test.fn === "eqNullSafe");
  const [first, second] = ordered?.operands ?? (isEquality ? test.args : []);
  const firstSide = first && sideOf(where, first);
  if (!firstSide || sideOf(where, second) !== opposite(firstSide)) return { kind: "other", test };
  const operands = firstSide === "left" ? { left: first, right: second } : { left: second, right: first };
  if (ordered) return { kind: "inequality", test, ...operands, lesser: firstSide, strict: ordered.strict };
  return { kind: "equality", test, keys: isEquality && test.fn === "eq" ? [operands] : nullSafeKeys(operands) };
}

/** An equality of two types is written `case when rough then exact else rough end`. The rough part can be hashed. */
const withRoughPart = (test: Expression): Expression[] =>
  test.kind === "case" && test.args.length === 3 && test.args[0] === test.args[2] ? [test.args[0], test] : [test];

export const conjunctsOfJoin = (where: JoinCondition): Conjunct[] =>
  conjunctsOf(where.condition)
    .flatMap(withRoughPart)
    .map((test) => classify(where, test));

export const testsOfSide = (conjuncts: readonly Conjunct[], side: Side): Expression[] =>
  conjuncts.flatMap((each) => (each.kind === "oneSided" && each.side === side ? [each.test] : []));

/** Operands that can fail are computed only for rows that pass their own frame's tests. The other rows get null. */
export function guarded<Pair extends Operands>(conjuncts: readonly Conjunct[], operands: Pair): Pair {
  const guard = (side: Side): Expression => {
    const [operand, tests] = [operands[side], testsOfSide(conjuncts, side)];
    if (tests.length === 0 || !canFail(operand)) return operand;
    return {
      kind: "case",
      args: [allOf(tests), operand, literal(null, operand.type)],
      type: operand.type,
      nullable: true,
    };
  };
  return { ...operands, left: guard("left"), right: guard("right") };
}
