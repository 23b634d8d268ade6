import type { Expression, Scalar } from "../../../plan/logical.js";
import { constantOf } from "../common.js";
import type { Dialect } from "../dialect.js";
import { allOf, call, castAs, choose, MOST_STEPS } from "../text.js";

/** A scalar's SQL on any engine. It may build on the dialect's casts and other scalars. */
export type Spelling = (args: readonly string[], node: Scalar, dialect: Dialect) => string;
export type Spellings = Record<string, Spelling>;

/** Spark's own function, which sets the meaning, and the spelling on the other engines. */
export const sparkOr =
  (name: string, otherwise: Spelling): Spelling =>
  (args, node, dialect) =>
    dialect.name === "Spark" ? call(name, ...args) : otherwise(args, node, dialect);

/** Engines count places in 32 bits. Any place beyond that is as far out of range. */
export const asPlace = (sql: string, node: Expression): string =>
  Math.abs(constantOf(node) ?? Infinity) <= MOST_STEPS
    ? sql
    : castAs(
        choose(`${sql} > ${MOST_STEPS}`, `${MOST_STEPS}`, `${sql} < -${MOST_STEPS}`, `-${MOST_STEPS}`, sql),
        "INT",
      );

/** An error, for the rows that reach it. It depends on `sql`, so that no planner raises it early. */
export const raising = (problem: string, sql: string): string =>
  castAs(`'${problem}: ' || ${castAs(sql, "TEXT")}`, "INT");

/** A place from 1 or −1. 0 is an error, unless one of the call's `others` is null. */
export function nonZeroPlace(sql: string, node: Expression, ...others: string[]): string {
  const isWrong = allOf(`${sql} = 0`, ...others.map((other) => `${other} IS NOT NULL`));
  return constantOf(node) ? asPlace(sql, node) : choose(isWrong, raising("no such place", sql), asPlace(sql, node));
}
