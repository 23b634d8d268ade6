// How the engine finds the pairs that meet a join's `where`.

import { literal } from "../functions/coercion.js";
import { Identities } from "../identity.js";
import { conjunctsOfJoin, guarded, type Implied, type Operands, testsOfSide } from "../join-condition.js";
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

/** Two limits on one value leave the fewest pairs, and after those, two that point in opposite directions. */
function bestPair(inequalities: readonly Searchable[]): Searchable[] {
  const identities = new Identities();
  const isSame = (a: Expression, b: Expression): boolean => identities.ofExpression(a) === identities.ofExpression(b);
  const opposed = inequalities.flatMap((a, at) =>
    inequalities.slice(at + 1).flatMap((b) => (a.lesser === b.lesser ? [] : [[a, b]])),
  );
  const ofOneValue = opposed.find(([a, b]) => isSame(a.left, b.left) || isSame(a.right, b.right));
  return ofOneValue ?? opposed[0] ?? inequalities.slice(0, 2);
}

export function joinMethodOf(where: JoinCondition): JoinMethod {
  const conjuncts = conjunctsOfJoin(where);
  const searched = bestPair(
    conjuncts.flatMap((each): Searchable[] =>
      each.kind === "inequality" ? [each] : each.kind === "other" ? impliedBy(where, each.test) : [],
    ),
  );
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
