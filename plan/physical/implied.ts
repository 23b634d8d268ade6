// The inequalities between two frames that follow from a test, where it is not one itself. A join searches by those, and
// then tries the test on the pairs that it finds. Without them, `t >= from and (to is null or t < to)` would be quadratic.
import { literal } from "../functions/coercion.js";
import type { ScalarName } from "../functions/names.js";
import { resolveScalar } from "../functions/scalars/index.js";
import { type Implied, inOrder, opposite, type Side, sideOf } from "../join-condition.js";
import type { Expression, JoinCondition } from "../logical.js";
import { anyOf, conjunctsOf } from "../traverse.js";
import { BOOLEAN } from "../types.js";
import { bandOf } from "./bands.js";

const apply = (fn: ScalarName, ...args: Expression[]): Expression => resolveScalar(fn, args, "join()");

/** A search treats a null as infinite. It must pass against a real infinity too, so the result is not strict. */
const opened = (inequality: Implied, sides: readonly Side[]): Implied =>
  sides.length === 0 ? inequality : { ...inequality, strict: false, open: [...(inequality.open ?? []), ...sides] };

const argumentsOf = (fn: ScalarName, node: Expression): readonly Expression[] | undefined =>
  node.kind === "scalar" && node.fn === fn ? node.args : undefined;

const OPPOSITES: Partial<Record<ScalarName, ScalarName>> = {
  lt: "ge",
  le: "gt",
  gt: "le",
  ge: "lt",
  and: "or",
  or: "and",
};

/** What is true exactly where `test` is false, with `not` moved inward. */
function negated(test: Expression): Expression {
  const fn = test.kind === "scalar" ? OPPOSITES[test.fn] : undefined;
  if (test.kind !== "scalar" || !fn) return argumentsOf("not", test)?.[0] ?? apply("not", test);
  return { ...test, fn, args: fn === "and" || fn === "or" ? test.args.map(negated) : test.args };
}

/**
 * The values that an operand of a comparison stands for, each of which must pass unless it is null. So it is with the
 * greatest of several on the lesser side, and with the first value of a `coalesce` whose fallback reads the other frame.
 */
const boundsIn = (
  where: JoinCondition,
  operand: Expression,
  extreme: "greatest" | "least",
): readonly Expression[] | undefined =>
  sideOf(where, operand) ? undefined : (argumentsOf(extreme, operand) ?? argumentsOf("coalesce", operand)?.slice(0, 1));

function ofComparison(where: JoinCondition, test: Expression): Implied[] {
  const ordered = inOrder(test);
  if (!ordered) return [];
  const [low, high] = ordered.operands;
  const [lows, highs] = [boundsIn(where, low, "greatest"), boundsIn(where, high, "least")];
  return (lows ?? [low]).flatMap((a) =>
    (highs ?? [high]).flatMap((b) => {
      const lesser = sideOf(where, a);
      if (!lesser || sideOf(where, b) !== opposite(lesser) || a.kind === "literal" || b.kind === "literal") return [];
      const operands = lesser === "left" ? { left: a, right: b } : { left: b, right: a };
      const skipping = [...(lows ? [lesser] : []), ...(highs ? [opposite(lesser)] : [])];
      return opened({ ...operands, lesser, strict: ordered.strict }, skipping);
    }),
  );
}

const alternativesOf = (test: Expression): Expression[] => argumentsOf("or", test)?.flatMap(alternativesOf) ?? [test];

/** If all alternatives but one read a single frame, a row that meets one of those has no bound. */
function ofAlternatives(where: JoinCondition, alternatives: readonly Expression[]): Implied[] {
  const sides = alternatives.map((each) => sideOf(where, each));
  const [shared, ...more] = alternatives.filter((_, at) => !sides[at]);
  if (!shared || more.length > 0) return [];
  const lift = (inequality: Implied, side: Side): Implied => {
    const excuses = alternatives.filter((_, at) => sides[at] === side);
    if (excuses.length === 0) return inequality;
    const { type } = inequality[side];
    const operand: Expression = {
      kind: "case",
      args: [anyOf(excuses), literal(null, type), inequality[side]],
      type,
      nullable: true,
    };
    return opened({ ...inequality, [side]: operand }, [side]);
  };
  return impliedBy(where, shared).map((inequality) => lift(lift(inequality, "left"), "right"));
}

/** `case when a then b else c end` is true only if `a` or `c` is, and only if `b` is or `a` is not. */
function ofChoice(where: JoinCondition, [condition, chosen, otherwise]: readonly Expression[]): Implied[] {
  const isPassedOver = apply("not", apply("coalesce", condition, literal(false, BOOLEAN)));
  return [...ofAlternatives(where, [condition, otherwise]), ...ofAlternatives(where, [isPassedOver, chosen])];
}

export function impliedBy(where: JoinCondition, test: Expression): Implied[] {
  if (argumentsOf("and", test)) return conjunctsOf(test).flatMap((each) => impliedBy(where, each));
  if (argumentsOf("or", test)) return ofAlternatives(where, alternativesOf(test));
  if (test.kind === "case" && test.args.length === 3 && sideOf(where, test.args[0])) return ofChoice(where, test.args);
  const [denied] = argumentsOf("not", test) ?? [];
  if (denied) {
    const inward = negated(denied);
    const hasMoved = argumentsOf("not", inward)?.[0] !== denied;
    return hasMoved ? impliedBy(where, inward) : [];
  }
  const [first, ...fallbacks] = argumentsOf("coalesce", test) ?? [];
  if (!first) return [...ofComparison(where, test), ...bandOf(where, test)];
  if (fallbacks.every((each) => each.kind === "literal" && !each.value)) return impliedBy(where, first);
  // The fallback applies only where an operand is null, so nulls set no bound.
  return ofComparison(where, first).map((each) => opened(each, ["left", "right"]));
}
