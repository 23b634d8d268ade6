// Timestamp arithmetic and conversions on blocks. `plan/functions/scalars` says what each means.
import { constantNumber, constantText } from "../../../plan/functions/scalars/signatures.js";
import { MICROS_PER_UNIT, MONTHS_PER_UNIT, microsIn } from "../../../plan/functions/scalars/timestamps.js";
import { scaleOf } from "../../../plan/types.js";
import { MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import { DOWNWARD, TOWARD_ZERO } from "../loops/sizes.js";
import { type Doubles, doublesOf, type Numbers } from "../vector/blocks.js";
import type { BlockFunction, Context } from "./block.js";
import { wholeParts } from "./numbers.js";
import { mondaysOf, Steps, stepsOf } from "./steps.js";
import { type ZoneClock, zoneClock } from "./zone-clock.js";

function truncate(micros: Steps, unit: string): Steps {
  const [length, months] = [MICROS_PER_UNIT[unit], MONTHS_PER_UNIT[unit]];
  if (length) return micros.units(length).times(length);
  const days = micros.units(MICROS_PER_DAY);
  if (months) return days.months().units(months).times(months).firstDays().times(MICROS_PER_DAY);
  return (unit === "week" ? mondaysOf(days) : days).times(MICROS_PER_DAY);
}

const dateTrunc: BlockFunction = (context, { args }, input: Doubles) => {
  const [unit, zone] = [constantText(args[1]) as string, constantText(args[2])];
  if (!zone) {
    const steps = stepsOf(context, input);
    return steps && doublesOf(truncate(steps, unit).data);
  }
  const clock = zoneClock(context, zone, input, 31 * (MONTHS_PER_UNIT[unit] ?? 0) + 7);
  if (!clock) return undefined;
  const instants = new Steps(context, input.data);
  const wallClocks = clock.wallClocks(instants);
  return doublesOf(
    clock.instants(truncate(wallClocks, unit), unit in MICROS_PER_UNIT ? wallClocks.minus(instants) : undefined).data,
  );
};

/** For a function of a timestamp and a zone. A column of zones goes row by row. */
const inZone =
  (compute: (clock: ZoneClock, times: Steps) => Steps): BlockFunction =>
  (context, { args }, input: Doubles) => {
    const zone = constantText(args[1]);
    const clock = zone === undefined ? undefined : zoneClock(context, zone, input);
    return clock && doublesOf(compute(clock, new Steps(context, input.data)).data);
  };

type Move = (wallClocks: Steps) => Steps;

function moveOnWallClock(
  context: Context,
  input: Numbers | undefined,
  zone: string | undefined,
  move: Move,
): Numbers | undefined {
  const from = stepsOf(context, input);
  if (!from) return undefined;
  const clock = zone ? zoneClock(context, zone, doublesOf(from.data)) : undefined;
  if (zone && !clock) return undefined;
  const wallClocks = clock?.wallClocks(from) ?? from;
  const moved = stepsOf(context, doublesOf(move(wallClocks).data));
  if (!moved || !zone) return moved && doublesOf(moved.data);
  const later = zoneClock(context, zone, doublesOf(moved.data));
  return later && doublesOf(later.instants(moved, wallClocks.minus(from)).data);
}

const timestampAdd: BlockFunction = (
  math,
  { args, type },
  instants: Numbers,
  months: Doubles,
  days: Doubles,
  micros: Numbers,
) => {
  const zone = constantText(args[4]);
  const byMonths: Move = (times) => {
    const before = times.units(MICROS_PER_DAY);
    return times.plus(before.plusMonths(new Steps(math, months.data)).minus(before).times(MICROS_PER_DAY));
  };
  const byDays: Move = (times) => times.plus(new Steps(math, days.data).times(MICROS_PER_DAY));
  // Beyond a century, a number of days in microseconds may not be exact.
  if (!math.within(months, -1200, 1200) || !math.within(days, -36_500, 36_500)) return undefined;
  const moved = [byMonths, byDays].reduce<Numbers | undefined>(
    (times, move, index) => (constantNumber(args[index + 1]) === 0 ? times : moveOnWallClock(math, times, zone, move)),
    instants,
  );
  return math.fitting(math.add(moved, micros), type);
};

/** Counts days as if every month had 32. */
function paddedDays(days: Steps): Steps {
  const months = days.months();
  return months.times(32).plus(days).minus(months.firstDays());
}

const timestampDiff: BlockFunction = (math, { args, type }, end: Numbers, start: Numbers) => {
  const unit = constantText(args[2]) as string;
  const whole = (length: number): Numbers | undefined =>
    math.fitting(math.divide(math.add(end, start, true), math.constant(length), TOWARD_ZERO), type);
  if (!(unit in MONTHS_PER_UNIT)) return whole(microsIn(unit));
  const [first, days] = [stepsOf(math, start)?.units(MICROS_PER_DAY), stepsOf(math, whole(MICROS_PER_DAY))];
  if (!first || !days) return undefined;
  const padded = paddedDays(first.plus(days)).minus(paddedDays(first));
  return math.divide(doublesOf(padded.data), math.constant(32 * MONTHS_PER_UNIT[unit]), TOWARD_ZERO);
};

const toEpoch =
  (digits: number): BlockFunction =>
  (math, { type }, instants: Numbers) =>
    math.fitting(math.shift(instants, -digits, DOWNWARD), type);

const fromEpoch =
  (digits: number): BlockFunction =>
  (math, { args: [{ type: from }], type }, counts: Doubles) =>
    from.kind === "double"
      ? wholeParts(math, doublesOf(new Steps(math, counts.data).times(10 ** digits).data), TOWARD_ZERO)
      : math.fitting(math.shift(counts, digits - scaleOf(from), TOWARD_ZERO), type);

export const TIMESTAMP_BLOCKS = {
  dateTrunc,
  timestampAdd,
  timestampDiff,
  addInterval: (math, { args }, instants: Numbers, _months: Doubles, micros: Numbers) =>
    constantNumber(args[1]) === 0 ? math.add(instants, micros) : undefined,
  toDate: inZone((clock, instants) => clock.wallClocks(instants).units(MICROS_PER_DAY)),
  fromUtcTimestamp: inZone((clock, instants) => clock.wallClocks(instants)),
  toUtcTimestamp: inZone((clock, wallClocks) => clock.instants(wallClocks)),
  unixSeconds: toEpoch(6),
  unixMillis: toEpoch(3),
  timestampSeconds: fromEpoch(6),
  timestampMillis: fromEpoch(3),
} satisfies Record<string, BlockFunction>;
