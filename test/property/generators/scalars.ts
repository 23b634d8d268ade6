// Well-typed row-by-row expressions. All but `roundedScalar` have one right answer.
import type { Expression, Scalar, Type, Value } from "../../reference/query.js";
import { digitsOf, isDecimal, isList, isMoment, isNumber } from "../../reference/types.js";
import { column } from "../../reference/verbs.js";
import type { Scope } from "./scope.js";
import { typeOfKind, valueSource } from "./tables.js";

const literal = (type: Type, value: Value): Expression => ({ kind: "literal", type, value });
export const whole = (n: number): Expression => literal("int", BigInt(n));
export const scalar = (fn: string, ...args: Expression[]): Scalar => ({ kind: "scalar", fn, args });
export const castTo = (type: Type, input: Expression): Scalar => ({ ...scalar("cast", input), option: type });

const COMPARISONS = ["eq", "ne", "lt", "le", "gt", "ge", "eqNullSafe"];
const UNITS = ["year", "quarter", "month", "week", "day", "hour", "minute", "second"];

export const literalOf = ({ dice, timeZone }: Scope, type: Type): Expression =>
  literal(type, valueSource(dice, type, timeZone)());

/** A column, mostly a recent one, or else a literal of type `fallback`. */
function leaf(scope: Scope, accepts: (type: Type) => boolean, fallback: Type): Expression {
  const names = scope.usable(accepts);
  if (names.length === 0) return literalOf(scope, fallback);
  return column(scope.dice.pick(scope.dice.chance(30) ? names.slice(-2) : names));
}

/** Something that can stand beside `first` in a comparison or a branch. */
export function partnerOf(scope: Scope, first: Expression): Expression {
  const { dice } = scope;
  const type = scope.typeOf(first);
  if (dice.chance(4) && first.kind !== "literal" && !isList(type)) return literal(type, null);
  if (dice.chance(50) && !isList(type)) return literalOf(scope, type);
  const mixes = first.kind !== "literal" && dice.chance(50, "mixedTypes");
  const family = mixes ? [isNumber, isMoment].find((accepts) => accepts(type)) : undefined;
  const names = scope.usable(family ?? ((other) => other === type));
  return names.length > 0 ? column(dice.pick(names)) : first;
}

/** The forms that keep the kind of `first`. */
export function choiceFrom(scope: Scope, first: Expression, depth: number): Expression {
  const { dice } = scope;
  const other = partnerOf(scope, first);
  if (dice.chance(35)) return scalar("coalesce", ...dice.shuffled([first, other]));
  const rest = dice.pick([[], [other], [other], [condition(scope, 0), other], [condition(scope, 0), other, first]]);
  return scalar("when", condition(scope, depth), first, ...rest);
}

/** A cast of a literal would be a literal again, whose type adapts to its neighbours. */
const converted = (type: Type, input: Expression): Expression =>
  input.kind === "literal" ? input : castTo(type, input);

function nested(scope: Scope, depth: number, simple: Expression, makers: Record<string, () => Expression>): Expression {
  if (depth === 0 || !scope.dice.chance(75, "nesting")) return simple;
  const choices = { ...makers, when: () => choiceFrom(scope, simple, depth - 1) };
  return scope.newOrRepeated(Object.keys(makers).join(), () => scope.dice.oneOf(choices));
}

function arithmetic(scope: Scope, fn: string, left: Expression, depth: number): Expression {
  const { dice } = scope;
  if (dice.chance(45) || !dice.allows("mixedTypes")) return scalar(fn, left, whole(dice.pick([1, 2, 3, -2, 10])));
  const right = dice.chance(80)
    ? number(scope, depth)
    : literalOf(scope, typeOfKind(dice, dice.pick(["double", "decimal"])));
  const result = scalar(fn, left, right);
  if (!["div", "mod"].includes(fn) || dice.chance(20)) return result;
  // A guard must keep the division from the rows that would fail it.
  const type = scope.typeOf(right);
  return scalar("when", scalar("ne", right, literal(type, type === "double" ? 0 : 0n)), result);
}

function numberCast(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  const type = typeOfKind(dice, dice.pick(["int", "bigint", "double", "double", "decimal"]));
  const input = dice.pick([number, number, number, condition])(scope, depth);
  if (input.kind === "literal") return whole(1);
  const seconds = scope.usable((other) => other === "timestamp");
  if (seconds.length > 0 && dice.chance(15, "castSeconds")) return castTo("bigint", column(dice.pick(seconds)));
  return dice.chance(3) ? castTo("int", asText(scope, anything(scope, 0))) : castTo(type, input);
}

export function number(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  const inner = (): Expression => number(scope, depth - 1);
  return nested(scope, depth, leaf(scope, isNumber, "int"), {
    add: () => arithmetic(scope, dice.name(["add", "sub", "mul"]), inner(), depth - 1),
    sub: () => arithmetic(scope, dice.name(["add", "sub"]), inner(), depth - 1),
    div: () => arithmetic(scope, dice.name(["div", "tryDiv", "mod"]), inner(), depth - 1),
    neg: () => scalar(dice.name(["neg", "abs", "floor", "ceil"]), inner()),
    sqrt: () => scalar("sqrt", dice.chance(50, "nonFinite") ? inner() : scalar("abs", inner())),
    round: () => ({ ...scalar("round", inner()), option: dice.int(-2, 3) }),
    cast: () => numberCast(scope, depth - 1),
    year: () => {
      const fn = dice.name(["year", "month", "day", "hour", "minute", "second", "dayOfWeek", "dateDiff"]);
      return scalar(fn, ...Array.from({ length: fn === "dateDiff" ? 2 : 1 }, () => moment(scope, depth - 1)));
    },
    length: () => scalar("length", text(scope, depth - 1)),
  });
}

/** Which zero a minimum or a group's key has is open, and adding 0 makes it positive. */
function asText(scope: Scope, input: Expression): Expression {
  const type = scope.typeOf(input);
  if (type === "double[]" || !scope.dice.allows("castText"))
    return leaf(scope, (other) => other === "string", "string");
  return castTo("string", type === "double" ? scalar("add", input, whole(0)) : input);
}

function text(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  const inner = (): Expression => text(scope, depth - 1);
  const simple = leaf(scope, (type) => type === "string", "string");
  return nested(scope, depth, simple, {
    lower: () => scalar(dice.name(["lower", "upper", "trim"]), inner()),
    substring: () => scalar("substring", inner(), ...dice.several(1, 2, (at) => whole(dice.int(at ? -1 : -4, 3)))),
    concat: () => scalar("concat", inner(), dice.pick([inner, () => leaf(scope, isDecimal, "int")])()),
    cast: () => asText(scope, anything(scope, depth - 1)),
  });
}

function moment(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  const inner = (): Expression => moment(scope, depth - 1);
  const days = (): Expression =>
    dice.chance(70) ? whole(dice.int(-40, 40)) : leaf(scope, (type) => type === "int", "int");
  return nested(scope, depth, leaf(scope, isMoment, "date"), {
    dateTrunc: () => ({ ...scalar("dateTrunc", inner()), option: dice.pick(UNITS) }),
    dateAdd: () => scalar("dateAdd", inner(), days()),
    cast: () => converted(dice.pick(["date", "timestamp"]), inner()),
  });
}

/** The types of the literals that a user would write beside `type`. */
function plainTypesBeside(type: Type): Type[] {
  if (isMoment(type)) return ["date", "timestamp"];
  const digits = digitsOf(type);
  return isNumber(type) && !(isDecimal(type) && digits.whole + digits.scale > 15) ? ["int", "bigint", "double"] : [];
}

/** A test of `subject`. */
export function testOf(scope: Scope, subject: Expression): Expression {
  const { dice } = scope;
  const type = scope.typeOf(subject);
  const others = plainTypesBeside(type);
  const partner = (): Expression =>
    others.length > 0 && dice.chance(15, "mixedTypes")
      ? literalOf(scope, dice.pick(others))
      : partnerOf(scope, subject);
  const form = dice.name([
    "compare",
    "compare",
    "compare",
    "compare",
    "isNotNull",
    "isNotNull",
    "isNull",
    "isIn",
    "between",
  ]);
  if (form === "compare") return scalar(dice.name(COMPARISONS), ...dice.shuffled([subject, partner()]));
  if (form === "between") return scalar(form, subject, partner(), partner());
  if (form !== "isIn" || isList(type)) return scalar(form === "isNull" ? form : "isNotNull", subject);
  return scalar(form, subject, ...dice.several(1, 4, () => (dice.chance(80) ? literalOf(scope, type) : partner())));
}

export function condition(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  const inner = (): Expression => condition(scope, depth - 1);
  const flags = scope.usable((type) => type === "boolean");
  const simple = flags.length > 0 && dice.chance(30) ? column(dice.pick(flags)) : testOf(scope, anything(scope, 0));
  return nested(scope, depth, simple, {
    compare: () => testOf(scope, anything(scope, depth - 1)),
    and: () => scalar("and", inner(), inner()),
    or: () => scalar("or", inner(), inner()),
    not: () => scalar("not", inner()),
    contains: () => scalar(dice.name(["contains", "startsWith", "endsWith"]), text(scope, depth - 1), text(scope, 0)),
    cast: () => castTo("boolean", number(scope, depth - 1)),
  });
}

export function anything(scope: Scope, depth: number): Expression {
  const { dice } = scope;
  if (depth === 0 || !dice.allows("nesting")) return leaf(scope, () => true, "int");
  const result = dice.pick([number, number, number, text, moment, condition])(scope, depth);
  const viaText = result.kind !== "literal" && dice.chance(6, "castText");
  return viaText ? castTo(scope.typeOf(result), asText(scope, result)) : result;
}

/** The functions whose last bit differs between math libraries. */
export function roundedScalar(scope: Scope): Expression {
  const { dice } = scope;
  const fn = dice.name(["pow", "log", "exp"]);
  return scalar(fn, number(scope, 1), ...(fn === "pow" ? [literal("double", dice.pick([0, 0.5, 2, 3]))] : []));
}
