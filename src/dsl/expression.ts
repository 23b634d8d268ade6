// The objects behind `Expr` and `SortKey`. Their methods come from the table of builders.
import { freeze } from "immer";
import { fail } from "../../plan/errors.js";
import type { OrderSyntax, Syntax } from "../../plan/syntax.js";
import { printed } from "./add-ons.js";
import { BUILDER_NAMES, build, refuseExtra } from "./builders/index.js";
import type { Expr as DeclaredExpr } from "./expr.js";
import { Printable, seal, unwrap } from "./handles.js";
import { addAdvice, EXPRESSION_ADVICE } from "./pyspark-names.js";

class SortKey extends Printable {
  constructor(node: OrderSyntax) {
    super();
    seal(this, { kind: "sortKey", node: Object.freeze(node) });
  }

  override toString(): string {
    return printed(this);
  }
}

class Expr extends Printable {
  constructor(node: Syntax) {
    super();
    seal(this, { kind: "expression", node: freeze(node, true) });
  }

  override toString(): string {
    return printed(this);
  }

  /** JavaScript calls this for `col("x") > 1`, which would otherwise be a silent `false`. */
  override valueOf(): never {
    const advice = "Use its methods, such as .add(1) and .gt(1), or write the whole as text in expr().";
    return fail("INVALID_ARGUMENT", `JavaScript's operators do not work on ${this.toString()}. ${advice}`);
  }
}

const DIRECTIONS = {
  asc: { descending: false, nullsFirst: true },
  ascNullsFirst: { descending: false, nullsFirst: true },
  ascNullsLast: { descending: false, nullsFirst: false },
  desc: { descending: true, nullsFirst: false },
  descNullsFirst: { descending: true, nullsFirst: true },
  descNullsLast: { descending: true, nullsFirst: false },
};

const ALIASES = [
  ["mean", "avg"],
  ["isin", "isIn"],
  ["substr", "substring"],
] as const;

export type DirectionName = keyof typeof DIRECTIONS;

/** The one cast from syntax to the typed surface: the caller's signature says what it is. */
export const toExpr = (syntax: Syntax): never => new Expr(syntax) as never;
export const toSortKey = (key: Syntax, direction: DirectionName): never =>
  new SortKey({ key, ...DIRECTIONS[direction] }) as never;

/** The type of `name` makes the compiler point out a builder that has no declared method. */
function defineMethod(name: keyof DeclaredExpr & string, method: (input: Syntax, args: unknown[]) => unknown): void {
  Object.defineProperty(Expr.prototype, name, {
    value(...args: unknown[]): unknown {
      return method(unwrap(this, "expression", `.${name}()`), args);
    },
  });
  Object.defineProperty(SortKey.prototype, name, {
    value: (): never =>
      fail(
        "INVALID_ARGUMENT",
        `.${name}() cannot follow .asc() or .desc(), which make a key for orderBy(). Put the direction last.`,
      ),
  });
}

addAdvice(Expr.prototype, EXPRESSION_ADVICE);
for (const fn of BUILDER_NAMES) defineMethod(fn, (input, args) => toExpr(build(fn, input, args)));
for (const [alias, fn] of ALIASES) defineMethod(alias, (input, args) => toExpr(build(fn, input, args)));
for (const direction of Object.keys(DIRECTIONS) as DirectionName[]) {
  defineMethod(direction, (key, args) => {
    refuseExtra(direction, args, 0);
    return toSortKey(key, direction);
  });
}
