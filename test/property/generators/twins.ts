// Calls that differ from another in one respect, which an optimizer or a cache with too coarse a key would confuse.

import type { Call, WindowSpec } from "../../reference/query.js";
import { callOf, FRAME_FUNCTIONS, functionFrom, inputsOf, isRoundedResult, windowCall } from "./calls.js";
import type { Scope } from "./scope.js";
import { withSeriesOptions } from "./series.js";
import { directed, EXCLUSIONS } from "./windows.js";

function twinOf(scope: Scope, call: Call): Call {
  const { dice } = scope;
  const window = call.window as WindowSpec;
  const { frame, orderBy } = window;
  const over = (change: Partial<WindowSpec>): Call => ({ ...call, window: { ...window, ...change } });
  const [input] = call.args;
  const again = (fn: string): Call =>
    input && inputsOf(fn)(scope.typeOf(input)) && !isRoundedResult(scope, input)
      ? withSeriesOptions(scope, callOf(scope, fn, input), window)
      : call;
  const onClock = frame?.unit === "range" && orderBy.length === 1 && scope.typeOf(orderBy[0].key) === "timestamp";
  return dice.oneOf({
    options: () => again(call.fn),
    otherFunction: () => again(functionFrom(scope, FRAME_FUNCTIONS)),
    direction: () => over({ orderBy: orderBy.map(({ key }) => directed(scope, key)) }),
    exclude: () => over({ exclude: dice.pick(EXCLUSIONS.filter((rows) => rows !== window.exclude)) }),
    minPeriods: () => over({ minPeriods: (window.minPeriods ?? 1) + 1 }),
    bound: () => over({ frame: frame && { ...frame, ...dice.pick([{ start: -Infinity }, { end: Infinity }]) } }),
    groups: () => (frame?.unit === "rows" && orderBy.length > 0 ? over({ frame: { ...frame, unit: "groups" } }) : call),
    timeZones: () =>
      onClock ? over({ frame: { ...frame, timeZone: frame.timeZone ? undefined : scope.timeZone } }) : call,
  });
}

/** A new window call, an earlier one again, or an earlier one's twin. */
export function relatedWindowCall(scope: Scope): Call {
  const { dice } = scope;
  const earlier = (scope.earlier.get("window") ?? []) as Call[];
  const related = earlier.length > 0 && dice.chance(40) ? dice.pick(earlier) : undefined;
  const call = !related ? windowCall(scope) : dice.chance(30) ? related : twinOf(scope, related);
  scope.earlier.set("window", [...earlier, call]);
  return call;
}
