// The row that the arguments of `select()` or `groupBy()` make.
import type { InputOf, IsDynamic, IsUnion, Members, Parts } from "./parts.js";
import type { TypeIn } from "./resolve.js";
import type { FromPairs, NamesOf, PairOf, PairsOf } from "./rows.js";

export type NameOf<X extends Parts> = unknown extends X[3] ? string : Extract<X[3], ["name", string]>[1];
export type IsStar<Known, Item> = Item extends "*" ? ("*" extends NamesOf<Known> ? false : true) : false;

type LiteralNames<Name> = Name extends unknown ? (IsDynamic<Name> extends true ? never : Name) : never;
/** The names that an item, or a list of items, may give. */
type PossibleNames<Item> = Item extends readonly (infer Member)[]
  ? PossibleNames<Member>
  : LiteralNames<NameOf<InputOf<Item>>>;

/** The names that it gives whichever member of a union it is, and however long an array is. */
export type SureNames<Item, Names = PossibleNames<Item>> = Exclude<
  Names,
  Item extends unknown ? Exclude<Names, SureNamesOfOne<Item>> : never
>;
type SureNamesOfOne<Item> = Item extends readonly unknown[]
  ? SureNamesOfList<Item>
  : true extends IsUnion<NameOf<InputOf<Item>>>
    ? never
    : PossibleNames<Item>;
type SureNamesOfList<Items, Found = never> = Items extends readonly [infer First, ...infer Rest]
  ? SureNamesOfList<Rest, Found | SureNames<First>>
  : Items extends readonly [...infer Rest, infer Last]
    ? SureNamesOfList<Rest, Found | SureNames<Last>>
    : Found;

type NamedPair<Name, Type, Sure> = Name extends Sure ? PairOf<Name, Type> : PairOf<Name, Type | undefined>;
type ItemPairs<Known, Row, Item, Sure> = Item extends unknown
  ? IsStar<Known, Item> extends true
    ? PairsOf<Row>
    : NamedPair<NameOf<InputOf<Item>>, TypeIn<[Known, Row, false], InputOf<Item>>, Sure>
  : never;

export type ItemsRow<Known, Row, Items extends readonly unknown[]> = FromPairs<
  ItemPairs<Known, Row, Members<Items[number]>, SureNames<Items>>
>;

type MayBeEmpty<Item> = Item extends readonly [infer First, ...infer Rest]
  ? true extends MayBeEmpty<First>
    ? MayBeEmpty<Rest>
    : false
  : Item extends readonly unknown[]
    ? [] extends Item
      ? true
      : false
    : false;
/** With no keys there is one group even if there are no rows. An array of keys may be empty. */
export type MayLackKeys<Keys> = true extends MayBeEmpty<Keys> ? true : false;
