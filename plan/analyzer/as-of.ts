// `asOfJoin()`: each row takes the columns of the closest row of another frame.
import { describeValue, fail } from "../errors.js";
import { describeOperand, Operands } from "../functions/operands.js";
import { resolveScalar } from "../functions/scalars/index.js";
import type { AsOfDirection, Column, Import, Plan } from "../logical.js";
import { StepWriter } from "../step-writer.js";
import { didYouMean } from "../suggest.js";
import type { Offset } from "../syntax.js";
import { isNumeric, isTemporal, scaleOf } from "../types.js";
import { MICROS_PER_DAY } from "../values/calendar.js";
import type { Exact } from "../values/cell.js";
import { divideExact, parseDecimal } from "../values/exact.js";
import { type JoinKey, leftOf, matchColumns, rightOf } from "./combining.js";
import { elapsedMicros } from "./distances.js";
import { distinctOutputs } from "./names.js";
import { admitNames, isOpen } from "./open-frames.js";

interface AsOfOptions {
  readonly on: JoinKey;
  readonly by: readonly JoinKey[];
  readonly direction: unknown;
  readonly tolerance: Offset | undefined;
  readonly exact: boolean;
  readonly how: unknown;
  readonly suffix: string;
}

const DIRECTIONS: readonly AsOfDirection[] = ["backward", "forward", "nearest"];

function oneOf<Word extends string>(given: unknown, words: readonly Word[], option: string, check: Operands): Word {
  return (
    words.find((word) => word === given) ??
    check.refuse(
      `needs one of ${words.join(", ")} as ${option}, but got ${describeValue(given)}.${didYouMean(String(given), words)}`,
    )
  );
}

/** In the key's stored unit. An exact key cannot lie in the fraction, so that is dropped. */
function toleranceOn(key: Column, given: Offset | undefined, check: Operands): Exact {
  const { type } = key;
  if (given === undefined || given === Infinity || type.kind === "null") return Infinity;
  if (typeof given === "object" && given !== null && isTemporal(type)) {
    const micros = elapsedMicros(given, "tolerance", check);
    return type.kind === "date" ? divideExact(micros, MICROS_PER_DAY, "floor") : micros;
  }
  if (type.kind === "timestamp")
    check.refuse(`is on ${describeOperand(key)}, so give the tolerance a unit, as in { seconds: 5 }.`);
  if ((typeof given !== "number" && typeof given !== "bigint") || !(given >= 0))
    check.refuse(`on ${describeOperand(key)} needs a number from 0 as its tolerance, but got ${describeValue(given)}.`);
  if (type.kind === "double") return Number(given);
  const digits = parseDecimal(String(given), scaleOf(type), "floor") as Exact;
  return digits < 1e38 ? digits : Infinity;
}

/** The result has the first frame's columns as they are, then those of the second that are not shared keys. */
export function asOfJoin(first: Plan, second: Plan, options: AsOfOptions): Plan {
  const check = new Operands("asOfJoin()");
  const direction = oneOf(options.direction, DIRECTIONS, "direction", check);
  const isInner = oneOf(options.how, ["left", "inner"], "how", check) === "inner";
  const keys = [options.on, ...options.by];
  const [plan, other] = [admitNames(first, keys.map(leftOf)), admitNames(second, keys.map(rightOf))];
  const writer = new StepWriter(plan);
  const { pairs, finishOther } = matchColumns(writer, plan, other, keys, "asOfJoin");
  const [on, ...by] = pairs.map(({ left, right }) => ({ left, right }));
  const { type } = on.left;
  if (!isNumeric(type) && !isTemporal(type) && type.kind !== "null") {
    const advice = "Keys that must be equal go in `by`.";
    fail(
      "TYPE_MISMATCH",
      `asOfJoin() needs a number, date or timestamp as \`on\`, but got ${describeOperand(on.left)}. ${advice}`,
    );
  }
  const imports: Import[] = [];
  const fromRight = (from: Column, name: string): Column => {
    const column = writer.newColumn({ type: from.type, nullable: true }, name);
    imports.push({ column, from });
    return column;
  };
  const taken = new Set(plan.output.map(({ name }) => name));
  const brought = other.output.filter(({ name }) => !keys.includes(name));
  const added = brought.map(({ name: own, column: from }) => {
    const name = taken.has(own) ? own + options.suffix : own;
    return { name, column: { ...fromRight(from, name), nullable: from.nullable || !isInner } };
  });
  const matchedKey = isInner && fromRight(on.right, `matched ${pairs[0].name}`);
  const tolerance = toleranceOn(on.left, options.tolerance, check);
  writer.add({
    kind: "asOfJoin",
    other: finishOther(brought),
    by,
    on,
    direction,
    exact: options.exact,
    tolerance,
    imports,
  });
  if (matchedKey) writer.add({ kind: "filter", condition: resolveScalar("isNotNull", [matchedKey], check.subject) });
  const advice = `Rename or drop it on one side, or give ${options.suffix ? "another" : "a"} suffix.`;
  return writer.finish(distinctOutputs([...plan.output, ...added], check.subject, advice), {
    otherNames: isOpen(plan) ? plan.otherNames : (other.otherNames ?? plan.otherNames),
  });
}
