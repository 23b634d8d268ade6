// Functions of dates and timestamps on blocks. `plan/functions/scalars/dates.ts` says what each means.
// Timestamps beyond 2^53 microseconds, before 1685 or after 2254, go row by row.

import { MICROS_PER_UNIT, MONTHS_PER_UNIT } from "../../../plan/functions/scalars/dates.js";
import type { Literal } from "../../../plan/logical.js";
import { MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import { type Doubles, doublesOf, type Numbers } from "../vector/blocks.js";
import type { BlockFunction, Context } from "./block.js";

/** Steps on a block of whole numbers, each of which gives a new block. */
class Steps {
  readonly #context: Context;
  readonly data: Float64Array;

  constructor(context: Context, data: Float64Array) {
    this.#context = context;
    this.data = data;
  }

  #then(run: (loops: Context["scratch"]["loops"], count: number, out: Float64Array) => void): Steps {
    const { scratch, count } = this.#context;
    const out = scratch.floats(count);
    run(scratch.loops, count, out);
    return new Steps(this.#context, out);
  }

  /** How many whole units lie in each value plus `shift`. */
  units(unit: number, shift = 0): Steps {
    return this.#then((loops, count, out) => loops.countUnits(this.data, shift, unit, count, out));
  }

  cycle(length: number, first: number): Steps {
    return this.#then((loops, count, out) => loops.placeInCycle(this.data, length, first, count, out));
  }

  times(scale: number, shift = 0): Steps {
    return this.#then((loops, count, out) => loops.scaleAndShift(this.data, scale, shift, count, out));
  }

  minus(other: Steps): Steps {
    return this.#then((loops, count, out) => loops.subtract(this.data, other.data, count, out));
  }

  /** From days to months, which count from January of the year 0. */
  months(): Steps {
    return this.#then((loops, count, out) => loops.monthsOfDays(this.data, count, out));
  }

  firstDays(): Steps {
    return this.#then((loops, count, out) => loops.daysOfMonths(this.data, count, out));
  }
}

/** Near the ends of the safe integers, a multiple of a unit may lie beyond them. */
const ROOMY_MICROS = Number.MAX_SAFE_INTEGER - 400 * MICROS_PER_DAY;

const inSteps =
  (compute: (input: Steps, unit: string) => Steps): BlockFunction =>
  (context, { args }, input: Numbers) =>
    input.form === "doubles" && context.within(input, -ROOMY_MICROS, ROOMY_MICROS)
      ? doublesOf(compute(new Steps(context, input.data), (args[1] as Literal)?.value as string).data)
      : undefined;

/** 1970-01-01 was three days after a Monday, and four after a Sunday. */
const [SINCE_MONDAY, SINCE_SUNDAY] = [3, 4];

function truncate(micros: Steps, unit: string): Steps {
  const [length, months] = [MICROS_PER_UNIT[unit as "hour"], MONTHS_PER_UNIT[unit as "year"]];
  if (length) return micros.units(length).times(length);
  const days = micros.units(MICROS_PER_DAY);
  if (months) return days.months().units(months).times(months).firstDays().times(MICROS_PER_DAY);
  return (unit === "week" ? days.units(7, SINCE_MONDAY).times(7, -SINCE_MONDAY) : days).times(MICROS_PER_DAY);
}

export const DATE_BLOCKS = {
  year: inSteps((days) => days.months().units(12)),
  month: inSteps((days) => days.months().cycle(12, 1)),
  day: inSteps((days) => days.minus(days.months().firstDays()).times(1, 1)),
  dayOfWeek: inSteps((days) => days.times(1, SINCE_SUNDAY).cycle(7, 1)),
  hour: inSteps((micros) => micros.units(MICROS_PER_UNIT.hour).cycle(24, 0)),
  minute: inSteps((micros) => micros.units(MICROS_PER_UNIT.minute).cycle(60, 0)),
  second: inSteps((micros) => micros.units(MICROS_PER_UNIT.second).cycle(60, 0)),
  dateTrunc: inSteps(truncate),
  dateAdd: (math, { type }, days: Doubles, more: Doubles) => math.fitting(math.add(days, more), type),
  dateDiff: (math, _node, end: Doubles, start: Doubles) => math.add(end, start, true),
  addInterval: (math, { args }, instants: Numbers, _months: Doubles, micros: Numbers) =>
    args[1].kind === "literal" && args[1].value === 0 ? math.add(instants, micros) : undefined,
} satisfies Record<string, BlockFunction>;
