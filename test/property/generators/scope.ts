import type { Row } from "../../reference/expressions.js";
import type { Expression, Type, WindowSpec } from "../../reference/query.js";
import { isList, type Types, typeOf } from "../../reference/types.js";
import type { Dice } from "./dice.js";
import { CLOCK_CHANGES } from "./tables.js";

/** Starts the name of a column that depends on rounding. Such a column is passed on, but never a key or an operand. */
export const ROUNDED_MARK = "~";
const ODD_NAMES = ["__proto__", "constructor", "a.b", "x y", 'q"`', "C0", "é"];

/** What the next stage of a query can refer to. */
export class Scope {
  types: Types = new Map();
  rows: readonly Row[] = [];
  /** The windows so far, from which later ones borrow their keys. */
  windows: WindowSpec[] = [];
  /** The expressions so far, by the kind of place that they can fill again. */
  readonly earlier = new Map<string, Expression[]>();
  readonly timeZone: string;
  private readonly usedNames = new Set<string>();

  constructor(
    readonly dice: Dice,
    readonly mostRows: number,
  ) {
    this.timeZone = dice.pick(Object.keys(CLOCK_CHANGES));
  }

  newName(rounded = false): string {
    const odd = this.dice.chance(4, "oddNames") ? this.dice.pick(ODD_NAMES) : undefined;
    const name = odd === undefined || this.usedNames.has(odd) ? `c${this.usedNames.size}` : odd;
    this.usedNames.add(name);
    return rounded ? ROUNDED_MARK + name : name;
  }

  /** The columns that can be keys and operands. */
  usable(accepts: (type: Type) => boolean = () => true): string[] {
    return [...this.types]
      .filter(([name, type]) => !name.startsWith(ROUNDED_MARK) && accepts(type))
      .filter(([, type]) => !isList(type) || this.dice.allows("lists"))
      .map(([name]) => name);
  }

  /** Repeats give the optimizer something to share, and a chance to share what it must not. */
  newOrRepeated(kind: string, make: () => Expression): Expression {
    const earlier = this.earlier.get(kind) ?? [];
    if (earlier.length > 0 && this.dice.chance(12)) return this.dice.pick(earlier);
    const made = make();
    this.earlier.set(kind, [...earlier, made]);
    return made;
  }

  typeOf(expression: Expression): Type {
    return typeOf(expression, this.types);
  }
}
