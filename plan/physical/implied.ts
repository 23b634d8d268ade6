// The inequalities between two frames that follow from a test, where it is not one itself. A join searches by those, and
// then tries the test on the pairs that it finds. Without them, `t >= from and (to is null or t < to)` would be quadratic.
import { literal } from "../functions/coercion.js";
import type { ScalarName } from "../functions/names.js";
import { resolveScalar } from "../functions/scalars/index.js";
import { type Implied, inOrder, opposite, type Side, sideOf } from "../join-condition.js";
import type { Expression, JoinCondition } from "../logical.js";
import { anyOf, conjunctsOf } from "../traverse.js";
import { bandOf } from "./bands.js";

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
  if (test.kind !== "scalar" || !fn) return argumentsOf("not", test)?.[0] ?? resolveScalar("not", [test], "join()");
  return { ...test, fn, args: fn === "and" || fn === "or" ? test.args.map(negated) : test.args };
}

/** `greatest(a, b) < least(c, d)` compares each of the first with each of the second, and skips nulls. */
function ofComparison(where: JoinCondition, test: Expression): Implied[] {
  const ordered = inOrder(test);
  if (!ordered) return [];
  const [low, high] = ordered.operands;
  const [lows, highs] = [argumentsOf("greatest", low), argumentsOf("least", high)];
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
  const [shared, ...more] = alternatives.filter((each) => !sideOf(where, each));
  if (!shared || more.length > 0) return [];
  const lift = (inequality: Implied, side: Side): Implied => {
    const excuses = alternatives.filter((each) => sideOf(where, each) === side);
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

export function impliedBy(where: JoinCondition, test: Expression): Implied[] {
  if (argumentsOf("and", test)) return conjunctsOf(test).flatMap((each) => impliedBy(where, each));
  if (argumentsOf("or", test)) return ofAlternatives(where, alternativesOf(test));
  const [denied] = argumentsOf("not", test) ?? [];
  if (denied) {
    const inward = negated(denied);
    return argumentsOf("not", inward)?.[0] === denied ? [] : impliedBy(where, inward);
  }
  // Whatever stands in for the comparison, it only does so where an operand is null.
  const [first] = argumentsOf("coalesce", test) ?? [];
  if (first) return ofComparison(where, first).map((each) => opened(each, ["left", "right"]));
  return [...ofComparison(where, test), ...bandOf(where, test)];
}
