// Calendar arithmetic on a block of days or microseconds, as a chain of steps.
import { MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import type { Numbers } from "../vector/blocks.js";
import type { Context } from "./block.js";

/** Steps on a block of whole numbers, each of which gives a new block. */
export class Steps {
  readonly #context: Context;
  readonly data: Float64Array;

  constructor(context: Context, data: Float64Array) {
    this.#context = context;
    this.data = data;
  }

  map(run: (loops: Context["scratch"]["loops"], count: number, out: Float64Array) => void): Steps {
    const { scratch, count } = this.#context;
    const out = scratch.floats(count);
    run(scratch.loops, count, out);
    return new Steps(this.#context, out);
  }

  /** How many whole units lie in each value plus `shift`. */
  units(unit: number, shift = 0): Steps {
    return this.map((loops, count, out) => loops.countUnits(this.data, shift, unit, count, out));
  }

  cycle(length: number, first: number): Steps {
    return this.map((loops, count, out) => loops.placeInCycle(this.data, length, first, count, out));
  }

  times(scale: number, shift = 0): Steps {
    return this.map((loops, count, out) => loops.scaleAndShift(this.data, scale, shift, count, out));
  }

  plus(other: Steps): Steps {
    return this.map((loops, count, out) => loops.add(this.data, other.data, count, out));
  }

  minus(other: Steps): Steps {
    return this.map((loops, count, out) => loops.subtract(this.data, other.data, count, out));
  }

  /** From days to months, which count from January of the year 0. */
  months(): Steps {
    return this.map((loops, count, out) => loops.monthsOfDays(this.data, count, out));
  }

  /** From days to the same day so many months later, or that month's last. */
  plusMonths(more: Steps): Steps {
    const months = this.months();
    const later = months.plus(more);
    const [starts, newStarts, newEnds] = [months, later, later.times(1, 1)].map((each) => each.firstDays().data);
    return this.map((loops, count, out) => loops.sameDayOfMonth(this.data, starts, newStarts, newEnds, count, out));
  }

  firstDays(): Steps {
    return this.map((loops, count, out) => loops.daysOfMonths(this.data, count, out));
  }
}

/** Near the ends of the safe integers, a multiple of a unit may lie beyond them. */
const ROOMY_MICROS = Number.MAX_SAFE_INTEGER - 400 * MICROS_PER_DAY;

/** Undefined for timestamps beyond 2^53 microseconds, before 1685 or after 2254, which go row by row. */
export const stepsOf = (context: Context, input: Numbers | undefined): Steps | undefined =>
  input?.form === "doubles" && context.within(input, -ROOMY_MICROS, ROOMY_MICROS)
    ? new Steps(context, input.data)
    : undefined;

/** 1970-01-01 was three days after a Monday. */
export const mondaysOf = (days: Steps): Steps => days.units(7, 3).times(7, -3);
