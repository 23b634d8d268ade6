// The steps of `fillGaps()`, `from + k × every`, for each type of column.
import { describeValue, fail } from "../errors.js";
import { castTo, literal } from "../functions/coercion.js";
import type { ScalarName } from "../functions/names.js";
import { describeOperand, type Operands } from "../functions/operands.js";
import { checkWidth, constantMoment } from "../functions/scalars/grids.js";
import type { Column, Literal } from "../logical.js";
import { literalOf, type Offset, onlyIf, type Syntax, scalar } from "../syntax.js";
import { BIGINT, DATE, TIMESTAMP, typeName } from "../types.js";
import { dayOfMicros } from "../values/calendar.js";
import { toInterval } from "./offsets.js";

/** Values are in a working type: timestamps for dates too, and bigints for all whole numbers. */
export interface GapSteps {
  readonly toWorking: (value: Syntax) => Syntax;
  readonly fromWorking: (value: Syntax) => Syntax;
  readonly bound: (given: Literal, option: string) => Syntax;
  /** The greatest value below another. */
  readonly justBefore: (value: Syntax) => Syntax;
  /** What `indexOf` and `stepAt` count from, given the first step. */
  readonly originOf: (from: Syntax) => Syntax;
  /** The number of the last step up to a value that is not before the first. */
  readonly indexOf: (value: Syntax, origin: Syntax) => Syntax;
  readonly stepAt: (index: Syntax, origin: Syntax) => Syntax;
  /** Two steps can be one instant, where a zone has skipped a whole day. */
  readonly canCoincide: boolean;
}

const cast = (input: Syntax, to: string): Syntax => ({ kind: "cast", input, to });

function wholeSteps(column: Column, every: Offset, check: Operands): GapSteps {
  if (!(typeof every === "bigint" || Number.isSafeInteger(every)) || (every as number) < 1)
    check.refuse(
      `on ${describeOperand(column)} needs a whole number from 1 as every, but got ${describeValue(every)}.`,
    );
  const width = cast(literalOf(every), "bigint");
  return {
    toWorking: (value) => cast(value, "bigint"),
    fromWorking: (value) => cast(value, typeName(column.type)),
    bound: (given, option) =>
      given.type.kind === "int" || given.type.kind === "bigint"
        ? cast(given, "bigint")
        : check.refuse(`needs a whole number as ${option}, but got ${describeOperand(given)}.`),
    justBefore: (value) => scalar("sub", value, literalOf(1)),
    originOf: (from) => from,
    indexOf: (value, origin) => scalar("intDiv", scalar("sub", value, origin), width),
    stepAt: (index, origin) => scalar("add", origin, scalar("mul", index, width)),
    canCoincide: false,
  };
}

function momentSteps(column: Column, every: Offset, zone: string | undefined, check: Operands): GapSteps {
  const isDate = column.type.kind === "date";
  const interval = isDate && typeof every === "number" ? { days: every } : every;
  if (typeof interval !== "object" || interval === null)
    check.refuse(`is on ${describeOperand(column)}, so every is an interval such as { minutes: 5 }.`);
  const { months, days, micros } = toInterval(interval, (problem) => fail("INVALID_ARGUMENT", problem));
  checkWidth([months, days, micros], column, "every", check);
  // A date is local already, and clock units are elapsed time.
  const timeZone = isDate || micros !== 0 ? undefined : zone;
  const inZone = (fn: ScalarName, ...args: Syntax[]): Syntax => ({ kind: "scalar", fn, args, timeZone });
  const width = [months, days, micros].map(literalOf);
  return {
    toWorking: (value) => cast(value, "timestamp"),
    fromWorking: (value) => cast(value, typeName(column.type)),
    bound: (given, option) => {
      const { instant } = constantMoment(given, (!isDate && zone) || "UTC", option, check);
      return isDate ? (castTo(literal(dayOfMicros(instant), DATE), TIMESTAMP) as Literal) : literal(instant, TIMESTAMP);
    },
    justBefore: (value) => scalar("addInterval", value, literalOf(0), literal(-1, BIGINT)),
    originOf: (from) => {
      if (!timeZone) return from;
      const [wallClock, day] = [scalar("fromUtcTimestamp", from, literalOf(timeZone)), literalOf("day")];
      // A day whose midnight is skipped starts at 01:00, but the days after it start at midnight, as their buckets do.
      return onlyIf(scalar("eq", from, inZone("dateTrunc", from, day)), scalar("dateTrunc", wallClock, day), wallClock);
    },
    indexOf: (value, origin) => inZone("gridIndex", value, ...width, origin),
    stepAt: (index, origin) => inZone("gridStep", index, ...width, origin),
    canCoincide: timeZone !== undefined && days === 1,
  };
}

export function gapSteps(column: Column, every: Offset, timeZone: string | undefined, check: Operands): GapSteps {
  const { kind } = column.type;
  if (kind === "int" || kind === "bigint") return wholeSteps(column, every, check);
  if (kind === "date" || kind === "timestamp") return momentSteps(column, every, timeZone, check);
  const problem = `${check.subject} needs a date, timestamp or whole number, but got ${describeOperand(column)}.`;
  return fail("TYPE_MISMATCH", `${problem} Convert it with cast().`);
}
