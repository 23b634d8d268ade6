// Buckets and the steps of a grid, as `plan/values/grid.ts` finds them. The engines' own bucket functions differ in
// their origins and at clock changes.
import { constantText } from "../../../plan/functions/scalars/signatures.js";
import type { Literal, Scalar } from "../../../plan/logical.js";
import { MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import { fixedOffsetOf } from "../../../plan/values/time-zone.js";
import type { Dialect } from "../dialect.js";
import { castAs, choose } from "../text.js";
import { monthOf, plus, quotient } from "./dates.js";
import type { Spellings } from "./spelling.js";
import { epochMicros, instantSql, plusMicros, wallClockSql } from "./zones.js";

function gridOf(origin: string, { args }: Scalar, dialect: Dialect) {
  const [months, days, micros] = args.slice(1, 4).map((amount) => BigInt((amount as Literal).value as number));
  const [zone, length] = [constantText(args[5]), days * BigInt(MICROS_PER_DAY) + micros];
  const floored = (sql: string, divisor: bigint): string =>
    quotient(`${sql} - ${choose(`${sql} < 0`, `${divisor - 1n}`, "0")}`, divisor, dialect);
  const step = (index: string): string => {
    const times = (amount: bigint): string => `(${castAs(index, "BIGINT")} * ${amount})`;
    const wallClock = months
      ? plus(origin, times(months), "MONTH", dialect)
      : plusMicros(origin, times(length), dialect);
    return instantSql(wallClock, zone, dialect);
  };
  /** `result` of the number of the last step that is not after `instant`. */
  const atIndex = (instant: string, result: (index: string) => string): string => {
    const wallClock = wallClockSql(instant, zone, dialect);
    const guess = months
      ? floored(`${monthOf(wallClock)} - ${monthOf(origin)}`, months)
      : floored(`${epochMicros(wallClock, dialect)} - ${epochMicros(origin, dialect)}`, length);
    if (!months && fixedOffsetOf(zone ?? "UTC") !== undefined) return result(guess);
    const begun = [`(${guess} + 1)`, guess].flatMap((index) => [`${step(index)} <= ${instant}`, result(index)]);
    return choose(...begun, result(`(${guess} - 1)`));
  };
  return { step, atIndex };
}

export const GRID_SPELLINGS = {
  timeBucket: (args, node, dialect) => {
    const { step, atIndex } = gridOf(args[4], node, dialect);
    return atIndex(args[0], step);
  },
  gridIndex: (args, node, dialect) => gridOf(args[4], node, dialect).atIndex(args[0], (index) => index),
  gridStep: (args, node, dialect) => gridOf(args[4], node, dialect).step(args[0]),
} satisfies Spellings;
