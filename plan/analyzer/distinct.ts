// `.distinct()` on an aggregate. It is spelt with windows and filters, so it runs on every engine.
import { recordOf } from "../functions/calls.js";
import type { FunctionName } from "../functions/names.js";
import { Operands } from "../functions/operands.js";
import type { Call, Column, Expression, Frame, OrderKey, WindowKeys } from "../logical.js";
import { type CallSyntax, literalOf, onlyIf, type Syntax, scalar, type WindowSyntax } from "../syntax.js";
import { INT } from "../types.js";
import { ColumnResolver } from "./column-resolver.js";
import { readableColumn } from "./names.js";
import { Resolver } from "./resolver.js";

const call = (fn: FunctionName, args: readonly Syntax[], filter?: Syntax): CallSyntax => ({
  kind: "call",
  fn,
  args,
  filter,
});
const over = (input: CallSyntax, window: WindowSyntax): Syntax => ({ kind: "over", input, window });

const recipeBeside = ({ writer, scope }: Resolver): ColumnResolver =>
  new ColumnResolver(
    (known) => new Resolver(writer, { ...scope, column: (name) => readableColumn(known, name, scope.place) }),
  );

/** The call without `distinct`, if repeated values cannot change it or another function already does without them. */
export function withoutNeedlessDistinct(syntax: CallSyntax): CallSyntax {
  const same = syntax.distinct && recordOf(syntax.fn as FunctionName).ofDistinct;
  return same ? { ...syntax, fn: same === "itself" ? syntax.fn : same, distinct: false } : syntax;
}

/** Under `minPeriods` only distinct values count, so a call that drops its `distinct` needs them counted beside it. */
export function afterDistinctPeriods(syntax: CallSyntax, window: WindowSyntax): Syntax {
  const plain = { ...window, minPeriods: undefined };
  const seen = over(call("countDistinct", syntax.args, syntax.filter), plain);
  return onlyIf(scalar("ge", seen, literalOf(window.minPeriods)), over(syntax, plain));
}

/** Which occurrence of each value lies in every frame that has the value at all. In a frame that slides, none does. */
export function occurrenceWithin({ start, end, exclude }: Frame, fn: FunctionName): "first" | "last" | undefined {
  if (exclude) return undefined;
  if (start.kind === "unbounded") return "first";
  return end.kind === "unbounded" && !recordOf(fn).dependsOnOrder ? "last" : undefined;
}

/** True for the rows that pass the call's filter, and are the first or last of those with their arguments' values. `resolver` must allow windows. */
export function onceForEachValue(
  { args, filter }: Call,
  { partitionBy, orderBy }: WindowKeys,
  which: "first" | "last",
  resolver: Resolver,
): Column {
  const recipe = recipeBeside(resolver);
  for (const arg of args) new Operands(`distinct() in ${resolver.scope.place}`).notObject(arg);
  const window: WindowSyntax = {
    partitionBy: [...partitionBy, ...args, ...(filter ? [filter] : [])].map((key) => recipe.read(key)),
    orderBy: orderBy.map(({ column, ...direction }: OrderKey) => ({ key: recipe.read(column), ...direction })),
    frame: which === "first" ? { unit: "rows", start: -Infinity, end: 0 } : { unit: "rows", start: 0, end: Infinity },
    findsRepeats: true,
  };
  const isOnly = scalar("eq", recipe.define("occurrence", over(call("count", []), window)), literalOf(1));
  return recipe.column(`${which}_of_its_value`, filter ? scalar("and", recipe.read(filter), isOnly) : isOnly);
}

/**
 * Over a frame that slides, each row lists its frame's values and is repeated for them. The copies are aggregated, and then
 * the first is kept. That costs the size of those lists for each row, so Mullion's own engine has the rule `slide-distinct-values`.
 */
export function overListedFrames(
  syntax: CallSyntax,
  written: Call,
  window: WindowSyntax,
  { partitionBy, orderBy }: WindowKeys,
  resolver: Resolver,
): Expression {
  const { writer, scope } = resolver;
  const { dependsOnOrder, skipsNulls } = recordOf(syntax.fn as FunctionName);
  const check = new Operands(`distinct() over a sliding frame in ${scope.place}`);
  const isComplete = syntax.args.map((arg) => scalar("isNotNull", arg));
  const isSet = syntax.args.length === 1 && !dependsOnOrder;
  const tests = [...(syntax.filter ? [syntax.filter] : []), ...(syntax.args.length > 1 ? isComplete : [])];
  const filter = tests.length > 0 ? tests.reduce((all, test) => scalar("and", all, test)) : undefined;
  for (const arg of syntax.args.map((each) => resolver.root(each, undefined, true))) {
    if (check.notObject(arg).type.kind === "list") check.refuse("takes no lists.");
    if (arg.nullable && skipsNulls === "onRequest" && !syntax.ignoreNulls) check.refuse("needs ignoreNulls: true.");
  }
  const { minPeriods = 0, ...ofLists } = window;
  const lists = syntax.args.map((arg) =>
    resolver.column(over(call(isSet ? "collectSet" : "collectList", [arg], filter), ofLists)),
  );
  const recipe = recipeBeside(resolver);
  const keys = {
    partitionBy: partitionBy.map((key) => recipe.read(key)),
    orderBy: orderBy.map(({ column, ...direction }) => ({ key: recipe.read(column), ...direction })),
  };
  const row = recipe.define(
    "row",
    over(call("count", []), { ...keys, frame: { unit: "rows", start: -Infinity, end: 0 } }),
  );
  const [list, ...otherLists] = lists;
  const element = writer.newColumn(
    { type: list.type.kind === "list" ? list.type.element : list.type, nullable: true },
    "value",
  );
  const position = writer.newColumn({ type: INT, nullable: true }, "position");
  writer.add({ kind: "explode", list, element, position, outer: true });
  const place = recipe.read(position);
  const others = otherLists.map((other) =>
    scalar("tryElementAt", recipe.read(other), scalar("add", place, literalOf(1))),
  );
  const ofCopies = {
    ...syntax,
    args: [recipe.read(element), ...others],
    filter: scalar("isNotNull", place),
    distinct: !isSet,
  };
  // The order keys add nothing to the row's number, but they tell a stream that all copies have one time.
  const copies = { partitionBy: [...keys.partitionBy, ...keys.orderBy.map(({ key }) => key), row], orderBy: [] };
  const result = recipe.column(written.column.name, over(ofCopies, { ...copies, minPeriods }));
  writer.add({
    kind: "filter",
    isInternal: true,
    ofDistinct: { call: written, minPeriods, list, otherLists, result },
    condition: recipe.expression(scalar("eq", scalar("coalesce", place, literalOf(0)), literalOf(0))),
  });
  return result;
}
