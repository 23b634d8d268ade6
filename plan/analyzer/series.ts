import { match } from "ts-pattern";
import { describeValue } from "../errors.js";
import { checkParameter, SHIFT } from "../functions/calls.js";
import { literal } from "../functions/coercion.js";
import type { FunctionName, SeriesName } from "../functions/names.js";
import { describeOperand, type Operands } from "../functions/operands.js";
import type { Expression } from "../logical.js";
import { type CallSyntax, literalOf, type Offset, type Syntax, scalar, type WindowSyntax } from "../syntax.js";
import { BIGINT, isTemporal } from "../types.js";
import { MICROS_PER_DAY } from "../values/calendar.js";
import { addExact, multiplyExact } from "../values/exact.js";
import { hasClockUnits, toInterval } from "./offsets.js";
import type { Resolver } from "./resolver.js";

const SERIES: readonly string[] = [
  "diff",
  "pctChange",
  "fillForward",
  "fillBackward",
  "sessionId",
] satisfies SeriesName[];
export const isSeries = (fn: FunctionName | SeriesName): fn is SeriesName => SERIES.includes(fn);

/** Whether two values lie more than `gap` apart. Either may be the larger, since a window may run newest first. */
function exceedsGap(
  previous: Syntax,
  current: Syntax,
  gap: Offset | undefined,
  input: Expression,
  check: Operands,
): Syntax {
  const { kind } = input.type;
  if (typeof gap === "object" && gap !== null && (isTemporal(input.type) || kind === "null")) {
    if (kind === "date" && hasClockUnits(gap)) check.refuse("is on a date, which has no units below days.");
    const { months, days, micros } = toInterval(gap);
    if (months < 0 || days < 0 || micros < 0) check.refuse("needs a gap that is not negative.");
    const span = literal(addExact(multiplyExact(days, MICROS_PER_DAY), micros), BIGINT);
    // Months differ in length, so the gap is always counted forward from the earlier value.
    const isBeyond = (later: Syntax, earlier: Syntax): Syntax =>
      scalar("gt", later, scalar("addInterval", earlier, literalOf(months), span));
    return scalar("or", isBeyond(current, previous), isBeyond(previous, current));
  }
  if (kind === "timestamp")
    check.refuse(`is on ${describeOperand(input)}, so give the gap a unit, as in { minutes: 30 }.`);
  if ((typeof gap !== "number" && typeof gap !== "bigint") || !(gap >= 0)) {
    check.refuse(`on ${describeOperand(input)} needs a number from 0 as its gap, but got ${describeValue(gap)}.`);
  }
  const isTooLong = (step: Syntax): Syntax => scalar("gt", scalar("abs", step), literalOf(gap));
  if (kind === "date") return isTooLong(scalar("dateDiff", current, previous));
  check.expect("number", input);
  // The step is only compared, so it is taken in a type that holds it.
  const wider = kind === "int" ? "bigint" : kind === "bigint" ? "decimal(20,0)" : undefined;
  const sides = [current, previous].map((side): Syntax => (wider ? { kind: "cast", input: side, to: wider } : side));
  return isTooLong(scalar("sub", ...sides));
}

/** `call` over the rows from `start` to `end`, with the keys of `window` and none of its other options. */
function overRows(window: WindowSyntax, call: Omit<CallSyntax, "kind">, start: number, end: number): Syntax {
  const { partitionBy, orderBy, ignored } = window;
  return {
    kind: "over",
    input: { kind: "call", ...call },
    window: { partitionBy, orderBy, ignored, frame: { unit: "rows", start, end } },
  };
}

/** Spells `minPeriods` for a function with no frame: it is null until that many values have come. */
export function afterMinPeriods(call: CallSyntax, window: WindowSyntax): Syntax {
  const seen = overRows(window, { fn: "count", args: call.args.slice(0, 1) }, -Infinity, 0);
  const when = scalar("ge", seen, literalOf(window.minPeriods));
  return { kind: "case", branches: [{ when, value: overRows(window, call, -Infinity, 0) }] };
}

/** Spells a series function with lag, first, last and sum, so that they share sorts and run on every engine. */
export function expandSeries(
  fn: SeriesName,
  call: CallSyntax,
  window: WindowSyntax,
  resolver: Resolver,
  check: Operands,
): Syntax {
  const [value] = call.args;
  const input = resolver.column(value);
  const before = (n: number): Syntax => overRows(window, { fn: "lag", args: [value], parameter: n }, 0, 0);
  const numericBase = (): Syntax => {
    check.expect("number", input);
    return before(checkParameter(call, SHIFT, check));
  };
  return match(fn)
    .with("diff", () =>
      input.type.kind === "date"
        ? scalar("dateDiff", value, before(checkParameter(call, SHIFT, check)))
        : scalar("sub", value, numericBase()),
    )
    .with("pctChange", () => {
      const [now, base] = [value, numericBase()].map((side): Syntax => ({ kind: "cast", input: side, to: "double" }));
      return scalar("tryDiv", scalar("sub", now, base), base);
    })
    .with("fillForward", () => overRows(window, { fn: "last", args: [value], ignoreNulls: true }, -Infinity, 0))
    .with("fillBackward", () => overRows(window, { fn: "first", args: [value], ignoreNulls: true }, 0, Infinity))
    .with("sessionId", () => {
      const startsSession = exceedsGap(before(1), value, call.parameter, input, check);
      return scalar(
        "add",
        overRows(window, { fn: "count", args: [], filter: startsSession }, -Infinity, 0),
        literalOf(1),
      );
    })
    .exhaustive();
}
