import type fc from "fast-check";

/** What a generated query may be asked to do without. The name of any function, verb or frame kind also serves. */
export type Feature =
  | "javascript" // defineAggregate, apply and groupBy().apply
  | "exclude"
  | "minPeriods"
  | "decay" // the options of ewm beyond alpha
  | "timeZones"
  | "nonFinite" // NaN, the infinities and −0 in tables and literals
  | "extremes" // values and offsets near the limits of their types
  | "microseconds"
  | "unicode"
  | "lists" // as source columns, and as the input of anything
  | "oddNames"
  | "nesting" // a window inside another, and any scalar but a test of one column
  | "mixedTypes" // operands, union columns and join keys of different types
  | "errors"; // queries for which the reference predicts an error

/** Random choices, for which fast-check's seed decides. */
export class Dice {
  constructor(
    private readonly random: fc.Random,
    private readonly without: readonly string[],
  ) {}

  allows(feature: Feature | (string & {})): boolean {
    return !this.without.includes(feature);
  }

  int(least: number, most: number): number {
    return this.random.nextInt(least, most);
  }

  bigint(least: bigint, most: bigint): bigint {
    return this.random.nextBigInt(least, most);
  }

  /** Never, if `feature` is left out. */
  chance(percent: number, feature = ""): boolean {
    return this.allows(feature) && this.int(0, 99) < percent;
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.int(0, items.length - 1)];
  }

  /** One of the names that are not left out. */
  name<Name extends string>(names: readonly Name[]): Name {
    return this.pick(names.filter((name) => this.allows(name)));
  }

  /** Runs one of the makers whose names are not left out. */
  oneOf<Made>(makers: Record<string, () => Made>): Made {
    return makers[this.name(Object.keys(makers))]();
  }

  several<Item>(least: number, most: number, make: (index: number) => Item): Item[] {
    return Array.from({ length: this.int(least, most) }, (_, index) => make(index));
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const left = [...items];
    return items.map(() => left.splice(this.int(0, left.length - 1), 1)[0]);
  }

  /** Different items, and fewer than `least` only if there are no more. */
  some<Item>(least: number, most: number, items: readonly Item[]): Item[] {
    return this.shuffled(items).slice(0, this.int(least, most));
  }
}
