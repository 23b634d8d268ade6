// How far apart two numbers, dates or timestamps are.
import type { Operands } from "../functions/operands.js";
import { type Syntax, scalar } from "../syntax.js";
import type { DataType } from "../types.js";
import { MICROS_PER_DAY } from "../values/calendar.js";
import type { Exact } from "../values/cell.js";
import { addExact, multiplyExact } from "../values/exact.js";
import { type IntervalSyntax, toInterval } from "./offsets.js";

/** Types in which the difference of any two values fits. A timestamp's is in seconds. */
const ROOMY_TYPES: Partial<Record<DataType["kind"], string>> = {
  int: "bigint",
  bigint: "decimal(20,0)",
  timestamp: "decimal(18,6)",
};

/** `to − from`, which is exact unless they are doubles. Dates differ in days, and timestamps in seconds. */
export function difference(to: Syntax, from: Syntax, { kind }: DataType): Syntax {
  if (kind === "date") return scalar("dateDiff", to, from);
  const roomy = ROOMY_TYPES[kind];
  return scalar("sub", ...[to, from].map((side): Syntax => (roomy ? { kind: "cast", input: side, to: roomy } : side)));
}

/** The length of the interval that is given as `option`. A day is 24 hours. */
export function elapsedMicros(interval: IntervalSyntax, option: string, check: Operands): Exact {
  const { months, days, micros } = toInterval(interval);
  if (months !== 0) check.refuse(`takes no months or years as its ${option}, since they differ in length. Use days.`);
  if (days < 0 || micros < 0) check.refuse(`needs a ${option} that is not negative.`);
  return addExact(multiplyExact(days, MICROS_PER_DAY), micros);
}
