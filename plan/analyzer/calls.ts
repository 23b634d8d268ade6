import { fail } from "../errors.js";
import { extended } from "../extended.js";
import { holdsCurrentRow } from "../frames.js";
import { checkParameter, decays, recordOf } from "../functions/calls.js";
import { literal } from "../functions/coercion.js";
import { canFail } from "../functions/failure.js";
import { formatCall } from "../functions/format-call.js";
import type { FunctionName, UserFunction } from "../functions/names.js";
import { Operands } from "../functions/operands.js";
import { type Call, type Column, type Expression, MAX_ORDER_KEYS, type OrderKey } from "../logical.js";
import type { CallSyntax, Syntax, WindowSyntax } from "../syntax.js";
import { sameType } from "../types.js";
import { resolveDecay } from "./decay.js";
import {
  afterDistinctPeriods,
  occurrenceWithin,
  onceForEachValue,
  overListedFrames,
  withoutNeedlessDistinct,
} from "./distinct.js";
import { resolveFrame } from "./frames.js";
import { ignoredOptions } from "./ignored-options.js";
import { refuseWindow } from "./offsets.js";
import { type Resolver, refuseOutsideMatch } from "./resolver.js";
import { afterMinPeriods, expandSeries, isSeries } from "./series.js";

export const functionName = ({ fn, user }: CallSyntax): string => `${user?.name ?? fn}()`;

interface Setting {
  readonly name: string | undefined;
  readonly canBeEmpty: boolean;
  readonly forcesNullable: boolean;
  /** The order keys of its window. */
  readonly orderBy?: readonly OrderKey[];
}

/** An argument that can fail is computed only for the rows that pass the call's filter. */
function guardedBy(filter: Column | null, arg: Expression): Expression {
  if (!filter || !canFail(arg)) return arg;
  return { kind: "case", args: [filter, arg, literal(null, arg.type)], type: arg.type, nullable: true };
}

/** Checks a call, and computes its arguments as columns through `resolver`. */
export function resolveCall(fn: FunctionName, syntax: CallSyntax, resolver: Resolver, setting: Setting): Call {
  const signature = recordOf(fn);
  const check = new Operands(`${functionName(syntax)} in ${resolver.scope.place}`);
  if (syntax.of || syntax.isFinal) refuseOutsideMatch(syntax.of ? "of" : "final", resolver.scope.place);
  check.countBetween(...signature.arity, syntax.args.length);
  if (syntax.filter && (signature.family === "ordered" || signature.needsWindow)) {
    check.refuse("takes no filter(). Only aggregates, first() and last() do.");
  }
  const shift = checkParameter(syntax, signature.parameter, check);
  const filter = syntax.filter ? resolver.materialize(check.expect("boolean", resolver.root(syntax.filter))) : null;
  const given = syntax.args.map((arg) => resolver.root(arg, undefined, filter !== null));
  for (const arg of given.slice(signature.objectArguments ?? 0)) check.notObject(arg);
  const operands = signature.operands?.(given, check) ?? given;
  const result = signature.result(operands, setting.canBeEmpty || filter !== null, syntax.user as UserFunction);
  const call = {
    fn: (shift < 0 && signature.opposite) || fn,
    args: operands.map((arg) => resolver.materialize(guardedBy(filter, arg))),
    parameter: Math.abs(shift),
    separator: syntax.separator,
    ...(signature.decays && resolveDecay(signature.decays, syntax, setting.orderBy ?? [], check)),
    ignoreNulls: syntax.ignoreNulls === true,
    filter,
    user: syntax.user ?? null,
  };
  const typed = { type: result.type, nullable: result.nullable || setting.forcesNullable };
  return extended(call, {
    column: resolver.writer.newColumn(typed, setting.name ?? formatCall(call), setting.name === undefined),
  });
}

/** The call with its arguments before any cast. Distinct values may be equal as doubles. */
export function withValuesAsGiven(call: Call, syntax: CallSyntax, resolver: Resolver): Call {
  const args = syntax.args.map((arg, at) => {
    const given = resolver.root(arg, undefined, call.filter !== null);
    return sameType(given.type, call.args[at].type)
      ? call.args[at]
      : resolver.materialize(guardedBy(call.filter, given));
  });
  return { ...call, args };
}

export function checkKeyCount(count: number, place: string): void {
  if (count > MAX_ORDER_KEYS) fail("LIMIT_EXCEEDED", `${place} has ${count} keys; the most is ${MAX_ORDER_KEYS}.`);
}

/** Emits the step for `input.over(window)`, and gives its result. */
export function resolveOver(
  input: Syntax,
  window: WindowSyntax,
  name: string | undefined,
  resolver: Resolver,
): Expression {
  const { place } = resolver.scope;
  if (input.kind === "alias") return resolveOver(input.input, window, name, resolver);
  if (input.kind !== "call") {
    const advice = 'Put it right after the function, as in col("x").sum().over(w).div(2).';
    fail(
      "MISPLACED_FUNCTION",
      `over() in ${place} must follow an aggregate, ranking or navigation function. ${advice}`,
    );
  }
  const simpler = withoutNeedlessDistinct(input);
  if (simpler !== input && window.minPeriods) return resolver.resolve(afterDistinctPeriods(input, window), false);
  if (simpler !== input) return resolveOver(simpler, window, name, resolver);
  const { fn } = input;
  const family = isSeries(fn) ? "ordered" : recordOf(fn).family;
  if (family === "ordered" && window.orderBy.length === 0) {
    refuseWindow(`${functionName(input)} in ${place} needs an ordered window. Add orderBy() to the window.`);
  }
  const ignored = window.ignored ?? ignoredOptions(input, family, window, name);
  if (decays(fn) && window.minPeriods) return resolver.resolve(afterMinPeriods(input, { ...window, ignored }), false);
  if (isSeries(fn)) {
    const check = new Operands(`${functionName(input)} in ${place}`);
    check.countBetween(1, 1, input.args.length);
    if (input.filter) check.refuse("takes no filter().");
    return resolver.resolve(expandSeries(fn, input, { ...window, ignored }, resolver, check), false, name);
  }
  checkKeyCount(window.partitionBy.length + window.orderBy.length, `The window in ${place}`);
  const partitionBy = window.partitionBy.map((key) => resolver.key(key));
  const orderBy = resolver.orderKeys(window.orderBy);
  const frame = family === "ordered" ? null : resolveFrame(window, orderBy, place);
  const minPeriods = family === "aggregate" ? (window.minPeriods ?? 0) : 0;
  const canBeEmpty = frame !== null && !holdsCurrentRow(frame);
  const which = input.distinct && frame ? occurrenceWithin(frame, fn) : undefined;
  const call = resolveCall(fn, input, resolver, { name, canBeEmpty, forcesNullable: minPeriods > 0, orderBy });
  if (input.distinct && !which)
    return {
      ...overListedFrames(input, call, window, { partitionBy, orderBy }, resolver),
      nullable: call.column.nullable,
    };
  const filter = which
    ? onceForEachValue(withValuesAsGiven(call, input, resolver), { partitionBy, orderBy }, which, resolver)
    : call.filter;
  resolver.scope.emit({
    kind: "window",
    partitionBy,
    orderBy,
    calls: [
      extended(call, {
        filter,
        frame,
        minPeriods,
        ignored,
        findsRepeats: window.findsRepeats,
        distinct: which && { filter: call.filter },
      }),
    ],
  });
  return call.column;
}
