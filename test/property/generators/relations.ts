// Stages that join on a condition, make subtotals, explode lists, or treat frames as sets.
import type { Expression, Query, Stage } from "../../reference/query.js";
import { isList, isMoment, isNumber } from "../../reference/types.js";
import { column } from "../../reference/verbs.js";
import { callOf, functionFrom, GROUP_FUNCTIONS } from "./calls.js";
import { literalOf, scalar, testOf, whole } from "./scalars.js";
import type { Scope } from "./scope.js";
import { named } from "./stages.js";

const INEQUALITIES = ["lt", "le", "gt", "ge"];

/** A test of a column of each side, which has one type on both. */
function testOfPair(scope: Scope, left: Expression, right: () => Expression, type: string): Expression {
  const { dice } = scope;
  const anyWay = (fn: string, a: Expression, b: Expression) => scalar(fn, ...dice.shuffled([a, b]));
  const limit = (): Expression =>
    (type === "int" || type === "double") && dice.chance(35)
      ? dice.pick([left, right(), right()])
      : whole(dice.pick([0, 1, 2, 5, 100, -1]));
  const difference = (): Expression =>
    type === "timestamp"
      ? { ...anyWay("timestampDiff", left, right()), option: dice.pick(["second", "hour", "day", "month"]) }
      : anyWay(type === "date" ? "dateDiff" : "sub", left, right());
  const plain = [
    () => anyWay(dice.pick(INEQUALITIES), left, right()),
    () => anyWay(dice.pick(INEQUALITIES), left, right()),
    () => scalar("between", left, right(), right()),
    () => anyWay(dice.pick(["eq", "eqNullSafe", "eqNullSafe", "ne"]), left, right()),
  ];
  const bands = [
    () => scalar(dice.pick(["le", "lt"]), scalar("abs", difference()), limit()),
    () => scalar(dice.pick(INEQUALITIES), difference(), limit()),
  ];
  const shifted = [
    () => anyWay(dice.pick([...INEQUALITIES, "eq", "eqNullSafe"]), scalar("add", left, whole(dice.int(0, 2))), right()),
    () => scalar("between", right(), scalar("sub", left, whole(2)), scalar("add", left, whole(1))),
    // The guard reads both sides, so the quotient cannot be computed for all rows beforehand.
    () => {
      const other = right();
      const isSafe = scalar("gt", scalar("abs", left), scalar("abs", other));
      return dice.allows("errors") ? scalar("and", isSafe, scalar("lt", scalar("mod", whole(7), left), other)) : isSafe;
    },
  ];
  const comparison = (): Expression => anyWay(dice.pick(INEQUALITIES), left, right());
  const ofOneSide = (): Expression => {
    const value = dice.chance(70) ? right() : left;
    return dice.chance(70) ? scalar("isNull", value) : anyWay(dice.pick(INEQUALITIES), value, literalOf(scope, type));
  };
  const implying = [
    () => anyWay("or", ofOneSide(), dice.pick([comparison, ...plain, ...implying])()),
    () => anyWay("and", comparison(), anyWay("or", ofOneSide(), comparison())),
    () => scalar("not", anyWay(dice.pick(["or", "and"]), comparison(), dice.pick([comparison, ofOneSide])())),
    () => scalar("coalesce", dice.pick([comparison, ...plain])(), literalOf(scope, "boolean")),
    () => anyWay(dice.pick(INEQUALITIES), left, anyWay("coalesce", left, right())),
    () =>
      scalar(
        "when",
        ofOneSide(),
        ...dice.shuffled([comparison(), dice.chance(50) ? comparison() : literalOf(scope, "boolean")]),
      ),
    () => anyWay(dice.pick(INEQUALITIES), anyWay("greatest", left, right()), anyWay("least", left, right())),
  ];
  return dice.pick([
    ...plain,
    ...(isList(type) ? [] : [() => dice.pick(implying)(), () => dice.pick(implying)()]),
    ...(isNumber(type) || isMoment(type) ? bands : []),
    ...(isNumber(type) ? shifted : []),
  ])();
}

/** With some of its own rows, so that values lie close together, and every name clashes. */
export function joinWhere(scope: Scope, soFar: Query): Stage[] {
  const { dice } = scope;
  const typeOf = (name: string): string => scope.typeOf(column(name));
  const names = dice.some(2, 4, scope.usable());
  const on = names.length > 1 && dice.chance(30) ? names.slice(-1) : [];
  const compared = names.filter((name) => !on.includes(name));
  const suffix = `_${scope.newName()}`;
  const test = (): Expression => {
    const type = typeOf(dice.pick(compared));
    const alike = (all: readonly string[]): string => dice.pick(all.filter((name) => typeOf(name) === type));
    const [left, right] = [column(alike(scope.usable())), () => column(alike(compared) + suffix)];
    if (dice.chance(85)) return testOfPair(scope, left, right, type);
    if (type.endsWith("[]") || dice.chance(50)) return testOf(scope, left);
    return scalar(dice.pick([...INEQUALITIES, "ne"]), right(), literalOf(scope, type));
  };
  const condition = dice.several(1, 3, test).reduce((all, one) => scalar(dice.chance(12) ? "or" : "and", all, one));
  const stages: Stage[] = [
    { verb: "select", names },
    { verb: "limit", count: scope.rows.length > 20 ? 3 : dice.pick([0, 3, 8, 12, 12]) },
  ];
  const other = { ...soFar, stages: [...soFar.stages, ...stages] };
  const how = dice.name(["inner", "left", "right", "full", "semi", "anti"] as const);
  return [{ verb: "joinWhere", other, on, condition, how, suffix }];
}

const MERGED = ["sum", "avg", "count", "min", "max"];

export function subtotals(scope: Scope): Stage[] {
  const { dice } = scope;
  const method = dice.pick(["rollup", "cube", "groupingSets"] as const);
  const listed = dice.some(dice.chance(90) ? 1 : 0, method === "cube" ? 2 : 3, scope.usable());
  const sets = dice.several(1, 3, () => dice.some(0, 3, listed));
  const keys = method === "groupingSets" ? [...new Set(sets.flat())] : listed;
  const calls = dice.several(1, 3, () =>
    callOf(scope, functionFrom(scope, dice.chance(50) ? MERGED : GROUP_FUNCTIONS)),
  );
  // A flag leaves later stages a usable column.
  const flags = dice.some(1, 2, [null, ...keys]).map((key) => [scope.newName(), key] as const);
  return [{ verb: "subtotals", method, keys, sets, columns: named(scope, calls), flags }];
}

const SEPARATORS = [" ", "a", "00", "", "é", "\\.", "[a]", " +", "[a-c]", "(0|b)"];

function splitOf(scope: Scope, input: Expression): Expression {
  const { dice } = scope;
  const patterns = dice.allows("emptyMatches") ? [...SEPARATORS, "a*", "\\b"] : SEPARATORS;
  const limits = dice.chance(40) ? [whole(dice.pick([-1, 0, 1, 2, 2, 3]))] : [];
  return scalar("split", input, { kind: "literal", type: "string", value: dice.pick(patterns) }, ...limits);
}

/** Of a list column, or of a string's pieces. Sometimes a filter comes between, which leaves most lists unused. */
export function explode(scope: Scope): Stage[] {
  const { dice } = scope;
  const [lists, texts] = [scope.usable(isList), scope.usable((type) => type === "string")];
  const options = { outer: dice.chance(50), position: dice.chance(60) ? scope.newName() : undefined };
  if (lists.length > 0 && dice.chance(60)) return [{ verb: "explode", name: dice.pick(lists), ...options }];
  const name = scope.newName();
  const input: Expression =
    texts.length > 0 ? column(dice.pick(texts)) : { kind: "literal", type: "string", value: "a 00b a" };
  const between: Stage[] = dice.chance(25) ? [{ verb: "limit", count: 3 }] : [];
  const pieces: Stage = { verb: "withColumns", columns: [[name, splitOf(scope, input)]] };
  return [pieces, ...between, ...(dice.chance(85) ? [{ verb: "explode", name, ...options } as const] : [])];
}

/** Against some of its own rows, in few enough columns that rows repeat. */
export function setOperation(scope: Scope, soFar: Query): Stage[] {
  const { dice } = scope;
  const names = dice.some(1, 3, scope.usable());
  const stages: Stage[] = [
    { verb: "limit", count: dice.pick([0, 2, 5, 9]) },
    { verb: "select", names: dice.shuffled(names) },
  ];
  const method = dice.pick(["intersect", "subtract", "intersectAll", "exceptAll"] as const);
  return [
    { verb: "select", names },
    { verb: "setOperation", method, other: { ...soFar, stages: [...soFar.stages, ...stages] } },
  ];
}
