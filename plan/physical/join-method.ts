// How the engine finds the pairs that meet a join's `where`.

import { literal } from "../functions/coercion.js";
import { Identities } from "../identity.js";
import {
  type Conjunct,
  conjunctsOfJoin,
  guarded,
  type Implied,
  type Operands,
  testsOfSide,
} from "../join-condition.js";
import type { Expression, JoinCondition } from "../logical.js";
import { allOf } from "../traverse.js";
import { BOOLEAN } from "../types.js";
import { impliedBy } from "./implied.js";

export interface JoinMethod {
  /** Hashed, together with the join's own keys. */
  readonly keys: readonly Operands[];
  /** Each frame's own tests, as keys that the other frame always has as true. */
  readonly filters: readonly Operands[];
  /** At most two, which one search answers together. */
  readonly searched: readonly Searchable[];
  /** What remains to be tested on each pair that the others leave. */
  readonly tested: Expression | null;
}

/** One that only follows from a test has no `test`. */
type Searchable = Implied & { readonly test?: Expression };

const [MOST_INEQUALITIES, MOST_METHODS] = [16, 8];

/**
 * The likeliest first. Two limits in opposite directions leave the fewest pairs, above all if they limit one value. An open
 * one may limit nothing at all.
 */
function pairsToSearch(given: readonly Searchable[]): Searchable[][] {
  const inequalities = given.toSorted((a, b) => Number(!!a.open) - Number(!!b.open)).slice(0, MOST_INEQUALITIES);
  if (inequalities.length <= 2) return [inequalities];
  const identities = new Identities();
  const isSame = (a: Expression, b: Expression): boolean => identities.ofExpression(a) === identities.ofExpression(b);
  const demerit = ([a, b]: readonly Searchable[]): number =>
    (a.lesser === b.lesser ? 4 : 0) +
    (a.open || b.open ? 2 : 0) +
    (isSame(a.left, b.left) || isSame(a.right, b.right) ? 0 : 1);
  const pairs = inequalities.flatMap((a, at) => inequalities.slice(at + 1).map((b) => [a, b]));
  return pairs.sort((a, b) => demerit(a) - demerit(b)).slice(0, MOST_METHODS);
}

function methodOf(conjuncts: readonly Conjunct[], searched: readonly Searchable[]): JoinMethod {
  const tested = conjuncts
    .filter(
      ({ kind, test }) => kind === "other" || (kind === "inequality" && !searched.some((each) => each.test === test)),
    )
    .map(({ test }) => test);
  const always = literal(true, BOOLEAN);
  return {
    keys: conjuncts
      .flatMap((each) => (each.kind === "equality" ? each.keys : []))
      .map((key) => guarded(conjuncts, key)),
    filters: (["left", "right"] as const).flatMap((side) => {
      const tests = testsOfSide(conjuncts, side);
      return tests.length > 0 ? [{ left: always, right: always, [side]: allOf(tests) }] : [];
    }),
    searched: searched.map((each) => guarded(conjuncts, each)),
    tested: tested.length > 0 ? allOf(tested) : null,
  };
}

/** One for each pair of inequalities that is worth a try. They differ only in speed, and the first is the best guess. */
export function joinMethodsOf(where: JoinCondition): JoinMethod[] {
  const conjuncts = conjunctsOfJoin(where);
  const inequalities = conjuncts.flatMap((each): Searchable[] =>
    each.kind === "inequality" ? [each] : each.kind === "other" ? impliedBy(where, each.test) : [],
  );
  return pairsToSearch(inequalities).map((searched) => methodOf(conjuncts, searched));
}
