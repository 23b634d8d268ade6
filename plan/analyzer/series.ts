import { match } from "ts-pattern";
import { describeValue } from "../errors.js";
import { checkParameter, SHIFT } from "../functions/call-signatures.js";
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

function writtenAlike(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || typeof a !== "object" || typeof b !== "object" || !a || !b) return Object.is(a, b);
  return Object.keys({ ...a, ...b }).every((key) => writtenAlike(Reflect.get(a, key), Reflect.get(b, key)));
}

function exceedsGap(
  earlier: Syntax,
  later: Syntax,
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
    return scalar("gt", later, scalar("addInterval", earlier, literalOf(months), span));
  }
  if (kind === "timestamp")
    check.refuse(`is on ${describeOperand(input)}, so give the gap a unit, as in { minutes: 30 }.`);
  if ((typeof gap !== "number" && typeof gap !== "bigint") || !(gap >= 0)) {
    check.refuse(`on ${describeOperand(input)} needs a number from 0 as its gap, but got ${describeValue(gap)}.`);
  }
  if (kind === "date") return scalar("gt", scalar("dateDiff", later, earlier), literalOf(gap));
  check.expect("number", input);
  // The step is only compared, so it is taken in a type that holds it.
  const wider = kind === "int" ? "bigint" : kind === "bigint" ? "decimal(20,0)" : undefined;
  const sides = [later, earlier].map((side): Syntax => (wider ? { kind: "cast", input: side, to: wider } : side));
  return scalar("gt", scalar("sub", ...sides), literalOf(gap));
}

/** Spells a series function with lag, first, last and sum, so that they share sorts and run on every engine. */
export function expandSeries(
  fn: SeriesName,
  call: CallSyntax,
  window: WindowSyntax,
  resolver: Resolver,
  check: Operands,
): Syntax {
  const [{ key, descending }] = window.orderBy;
  const falls = descending && writtenAlike(key, call.args[0]);
  const input = resolver.column(call.args[0]);
  const [value] = call.args;
  const keys = { partitionBy: window.partitionBy, orderBy: window.orderBy };
  const over = (inner: Omit<CallSyntax, "kind">, start: number, end: number): Syntax => ({
    kind: "over",
    input: { kind: "call", ...inner },
    window: { ...keys, frame: { unit: "rows", start, end } },
  });
  const before = (n: number): Syntax => over({ fn: "lag", args: [value], parameter: n }, 0, 0);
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
    .with("fillForward", () => over({ fn: "last", args: [value], ignoreNulls: true }, -Infinity, 0))
    .with("fillBackward", () => over({ fn: "first", args: [value], ignoreNulls: true }, 0, Infinity))
    .with("sessionId", () => {
      // Ordered by the value itself and descending, every step goes down, so it is measured that way.
      const [earlier, later] = falls ? [value, before(1)] : [before(1), value];
      const startsSession = exceedsGap(earlier, later, call.parameter, input, check);
      return scalar("add", over({ fn: "count", args: [], filter: startsSession }, -Infinity, 0), literalOf(1));
    })
    .exhaustive();
}
