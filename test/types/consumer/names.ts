// Names that are one of several, and keys in arrays.
import {
  col,
  count,
  type DataFrame,
  desc,
  lit,
  rank,
  sum,
  type UntypedRow,
  Window,
  type WithoutColumns,
} from "mullion";
import { df, rowOf, type Sale, w } from "./prelude.js";

declare const by: "store" | "day";
declare const some: ("store" | "day")[];
declare const added: "a" | "b";
declare const flag: boolean;
type Grouped = { readonly store?: string; readonly day?: Date; n: number };

export const grouped = df.groupBy(by).agg({ n: count() });
rowOf(grouped).is<Grouped>();
rowOf(df.groupBy(...some).agg({ n: count() })).is<Grouped>();
rowOf(df.groupBy(some).agg({ n: count() })).is<Grouped>();
rowOf(df.groupBy(by).count().withColumnRenamed("count", "n")).is<Grouped>();
rowOf(df.select(by, lit(1).alias("n"))).is<Grouped>();
rowOf(df.select(...some, lit(1).alias("n"))).is<Grouped>();
rowOf(df.select(flag ? ["store", "tip"] : ["store"])).is<{ store: string; readonly tip?: number | null }>();
rowOf(df.select(col("sales").alias(added))).is<{ readonly a?: number; readonly b?: number }>();
rowOf(df.select(flag ? col("sales").alias("y") : col("tip").alias("y"))).is<{ y: number | null }>();

const stores = df.select("store");
rowOf(stores.withColumn(added, lit(1))).is<{ store: string; readonly a?: number; readonly b?: number }>();
rowOf(stores.withColumn(by, lit(1))).is<{ store: string | number; readonly day?: number }>();
rowOf(stores.withColumnRenamed("store", added)).is<{ readonly a?: string; readonly b?: string }>();
grouped.collectSync()[0].store.length; // refused: possibly 'undefined'

// They stay optional, but a query that reads one has shown it to be there
rowOf(grouped.withColumn("n", rank().over(Window.orderBy(by))).orderBy(by)).is<Grouped>();
rowOf(grouped.select("*").union(grouped).join(grouped.drop("n"), { on: by })).is<Grouped>();
rowOf(grouped.select("store")).is<{ store: string }>();
const countsBy = <K extends keyof Sale>(key: K) => df.groupBy(key).agg({ n: count() });
rowOf(countsBy(by)).is<Grouped>();
const flagged = <Name extends string>(name: Name) => stores.withColumn(name, lit(1)).where(col("store").eq("A"));
rowOf(flagged(added)).is<{ store: string; readonly a?: number; readonly b?: number }>();
export const same = <R extends Sale>(frame: DataFrame<R>): DataFrame<R> => frame.withColumn(added, lit(1));

// Arrays of keys
const keys = ["store", "day"] as const;
declare const names: string[];
rowOf(df.select(["store", col("tip").alias("t")], "sales")).is<{ store: string; t: number | null; sales: number }>();
rowOf(df.groupBy(keys).agg({ y: sum("sales") })).is<{ store: string; day: Date; y: number }>();
rowOf(df.groupBy([]).agg({ y: sum("sales") })).y<number | null>();
rowOf(df.groupBy(names).agg({ y: sum("sales") })).y<number | null>();
rowOf(df.groupBy(names, "store").agg({ y: sum("sales") })).y<number>();
rowOf(df.drop(keys, ["tip"]).orderBy([desc("sales")], names)).is<{ sales: number }>();
rowOf(df.select(names)).is<UntypedRow>();
rowOf(df.withColumn("y", rank().over(Window.partitionBy(keys).orderBy(names)))).y<number>();
rowOf(df.withColumn("y", sum("sales").over(Window.orderBy(["day"]).rangeBetween({ days: -1 }, 0)))).y<number>();
df.select(["store", "salse"]); // refused: unknown column 'salse'
df.drop(["salse"]); // refused: unknown column 'salse'
df.orderBy([desc("salse")]); // refused: unknown column 'salse'
df.withColumn("y", count().over(w.partitionBy(["stor"]))); // refused: unknown column 'stor'
df.withColumn("y", count().over(w.orderBy(["sales", desc("dya")]))); // refused: unknown column 'dya'
count().over(Window.orderBy(keys).rangeBetween(-1, 0)); // refused: exactly one key
rank().over(Window.orderBy([])); // refused: needs an ordered window

// Expressions and windows that give and need the same stand in for each other, whatever their hovers say
let extreme = col("sales").min().over(w);
if (flag) extreme = col("sales").max().over(w);
let total = col("sales").add(col("tip"));
for (const _ of keys) total = total.add(col("tip")).abs();
let window = w;
if (flag) window = w.orderBy(desc("day"));
df.withColumns({ extreme, total, y: count().over(window) });

// A key that is a type parameter leaves the result's type known
export const numbered = <K extends keyof Sale>(key: K): DataFrame<{ n: number; m: number }> =>
  df.withColumn("n", count(key).over(Window.partitionBy(key))).withColumn("m", sum("sales").over(Window.orderBy(key)));
export const ranked = <Name extends string>(name: Name) =>
  rank().over(Window.partitionBy(col(name)).orderBy(col(name).desc()));
export const without = <R extends Sale, K extends keyof R & string>(
  frame: DataFrame<R>,
  key: K,
): DataFrame<WithoutColumns<R, K>> => frame.drop(key);
