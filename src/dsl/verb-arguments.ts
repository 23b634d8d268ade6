// The verbs whose arguments take some unpacking.

import { dropna, fillna } from "../../plan/analyzer/cleaning.js";
import { crossJoin, type JoinKey, join } from "../../plan/analyzer/combining.js";
import { unpivot } from "../../plan/analyzer/reshaping.js";
import { filter, select } from "../../plan/analyzer/verbs.js";
import { fail } from "../../plan/errors.js";
import type { JoinType, Plan } from "../../plan/logical.js";
import { addOn } from "./add-ons.js";
import { isRecord, keyOf, nameSyntax, operandOf, optionsOf, textOf } from "./arguments.js";
import { refuseExtra } from "./builders/index.js";
import { conditionOf } from "./builders/modifiers.js";
import { toExpr } from "./expression.js";
import { peek, refuseArgument, unwrap } from "./handles.js";

export const namesOf = (names: readonly unknown[], place: string): string[] =>
  names.flat().map((name) => textOf(name, place));

/** `"*"` is all columns, unless one has that name. */
export function selectPlan(plan: Plan, args: readonly unknown[]): Plan {
  const items = args.flat();
  const names = plan.output.map(({ name }) => name);
  const isStar = (item: unknown): boolean => item === "*" && !names.includes(item);
  const syntax = items.flatMap((item) => (isStar(item) ? names.map(nameSyntax) : keyOf(item, "select()")));
  return select(plan, syntax, items.some(isStar));
}

export function filterPlan(plan: Plan, args: readonly unknown[], verb: "where" | "filter" | "qualify"): Plan {
  refuseExtra(verb, args, 1, "Combine conditions with .and() or .or().");
  return filter(plan, conditionOf(args[0], `${verb}()`), verb);
}

export function joinKeyOf(key: unknown, place: string): JoinKey {
  const wanted = "a column name or { left, right } as each key";
  if (peek(key, "expression"))
    refuseArgument(place, wanted, key, " For another condition, add where() after a join or crossJoin().");
  if (!isRecord(key)) return textOf(key, place, wanted);
  const { left, right } = optionsOf(key, ["left", "right"], `a key of ${place}`);
  return {
    left: textOf(left, place, "a column name as left"),
    right: textOf(right, place, "a column name as right"),
  };
}

export const suffixOf = (suffix: unknown, place: string): string =>
  suffix === undefined ? "" : textOf(suffix, place, "a string as suffix");

export function crossJoinPlans(plan: Plan, other: unknown, options: unknown): Plan {
  const place = "crossJoin()";
  return crossJoin(plan, unwrap(other, "frame", place), suffixOf(optionsOf(options, ["suffix"], place).suffix, place));
}

export function joinPlans(plan: Plan, other: unknown, options: unknown): Plan {
  const place = "join()";
  const otherPlan = unwrap(other, "frame", place);
  if (!isRecord(options)) refuseArgument(place, 'options such as { on: ["id"], how: "left" }', options);
  const { on = [], how = "inner", suffix } = optionsOf(options, ["on", "how", "suffix"], place);
  return join(
    plan,
    otherPlan,
    [on].flat().map((key) => joinKeyOf(key, place)),
    how as JoinType,
    suffixOf(suffix, place),
  );
}

export function selectExprPlan(plan: Plan, texts: readonly unknown[]): Plan {
  const place = "selectExpr()";
  const items = texts.flat().map((given) => {
    const text = textOf(given, place, "Spark SQL text");
    if (text.trim() === "*") return "*";
    const syntax = addOn("text", place).parseExpression(text, "allowed");
    const isNamed = syntax.kind === "alias" || (syntax.kind === "cast" ? syntax.input : syntax).kind === "name";
    if (!isNamed) fail("INVALID_ARGUMENT", `${JSON.stringify(text)} in ${place} needs a name. Add "as name" to it.`);
    return toExpr(syntax);
  });
  return selectPlan(plan, items);
}

export function fillnaPlan(plan: Plan, args: readonly unknown[]): Plan {
  const [values] = args;
  if (!isRecord(values)) refuseArgument("fillna()", "a value for each column, as in { tip: 0 }", values);
  refuseExtra("fillna", args, 1, "Put all values in one object.");
  return fillna(
    plan,
    Object.entries(values).map(([name, value]) => [name, operandOf(value, `fillna(${JSON.stringify(name)})`)]),
  );
}

export function dropnaPlan(plan: Plan, args: readonly unknown[]): Plan {
  const isHow = (arg: unknown): boolean =>
    (arg === "any" || arg === "all") && !plan.output.some(({ name }) => name === arg);
  const option = args.find((arg) => isRecord(arg) || isHow(arg));
  if (option)
    refuseArgument(
      "dropna()",
      "column names",
      option,
      " It drops a row that lacks any of them. For other rules, use where().",
    );
  return dropna(plan, namesOf(args, "dropna()"));
}

export function unpivotPlan(plan: Plan, args: readonly unknown[]): Plan {
  const place = "unpivot()";
  refuseExtra("unpivot", args, 4, "Put the ids in one array, and the columns in another.");
  const [ids, columns, nameColumn, valueColumn] = args;
  return unpivot(
    plan,
    namesOf([ids], place),
    namesOf([columns], place),
    textOf(nameColumn, place, "a name for the column of names"),
    textOf(valueColumn, place, "a name for the column of values"),
  );
}
