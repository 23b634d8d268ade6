import { col, fromRows, Window } from "mullion";
import { expect } from "vitest";
import { planOf } from "../../src/dsl/internal.js";

export const df = fromRows(
  Array.from({ length: 60 }, (_, i) => ({
    a: i % 4,
    b: i % 3,
    t: (i * 7) % 11 || null,
    u: (i * 5) % 6,
    x: (i * 37) % 50,
    d: i % 2 ? -0 : i / 2,
  })),
  { schema: { a: "int", b: "int", t: "int?", u: "int", x: "int", d: "double" } },
);
export const x = col("x");
export const at = Window.partitionBy("a").orderBy("t");
export const au = Window.partitionBy("a").orderBy("u");

export const kindsOf = (plan) => plan.steps.map(({ kind }) => kind);

/** The optimizer must not change what a query gives. */
export function expectSameRows(query) {
  expect(query.collectSync()).toEqual(query.collectSync({ optimize: false }));
}

/** Applies one rule, which must change the plan. */
export function rewritten(rule, query) {
  const plan = rule.rewrite(planOf(query));
  expect(plan).not.toBe(planOf(query));
  expectSameRows(query);
  return plan;
}

export function expectUntouched(rule, query) {
  expect(rule.rewrite(planOf(query))).toBe(planOf(query));
  expectSameRows(query);
}
