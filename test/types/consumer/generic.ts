// Everything is exported, so the compiler must also be able to write its type into a declaration file.
import {
  coalesce,
  col,
  count,
  type DataFrame,
  defineAggregate,
  desc,
  type Expr,
  expr,
  fromRows,
  lit,
  rank,
  rowNumber,
  sum,
  Window,
  type WindowSpec,
  type WithColumns,
  type WithoutColumns,
  when,
} from "mullion";
import { df, rowOf, type Sale, typeOf, untyped, w } from "./prelude.js";

export const week = w.rangeBetween({ days: -6 }, Window.currentRow).exclude("ties").minPeriods(2);
export const start = Window.unboundedPreceding;
export const newest = desc("day");
export const share = col("sales")
  .div(sum("sales").filter(col("tip").isNotNull()).over(week))
  .alias("share");
export const size = when(col("sales").between(1, 2), "small").when(col("store").isIn("A", "B"), col("store"));
export const filled = coalesce(col("tip"), col("sales").lag(1, { default: 0 }).over(w), 0).cast("decimal(9,2)");
export const listed = col("day").collectSet();
export const looseAlias = expr("sum(x)").alias("s");
export const pending = sum("sales").alias("s");
export const text = expr("1");
export const total = defineAggregate({
  name: "total",
  init: () => 0,
  step: (s, x: number) => s + x,
  finish: (s) => s,
  returns: "int",
});
export const totalled = total("sales").over(Window.orderBy(col("day").desc(), "store"));
export const grouped = df.groupBy("store");
export const report = df
  .select("store", share)
  .join(grouped.agg({ listed }), { on: ["store"] })
  .withColumn("text", text);
export const merged = fromRows([{ a: 1 }, { b: 2 }]);

export const withShare = <R extends { sales: number }>(frame: DataFrame<R>) =>
  frame.withColumn("y", col("sales").div(sum("sales").over()));
rowOf(withShare(df)).is<{ store: string; day: Date; sales: number; tip: number | null; y: number }>();
rowOf(df.pipe(withShare).pipe(withShare)).y<number>();
rowOf(withShare(df.withColumn("y", lit("replaced")))).y<number>();
withShare(df.drop("sales")); // refused: 'sales' is missing

export const chained = <R extends { store: string; day: Date; sales: number }>(frame: DataFrame<R>) =>
  withShare(frame)
    .withColumn("a", col("y").lag().over(w))
    .withColumns({ b: col("a").add(1), c: rank().over(w) })
    .where(col("b").gt(col("sales")))
    .withColumn("sales", col("c").cast("string"))
    .withColumnRenamed("b", "d")
    .drop("a", "y", "c")
    .orderBy(desc("d"));
rowOf(chained(df)).is<{ store: string; day: Date; sales: string; tip: number | null; d: number | null }>();

export const summary = <R extends { store: string; sales: number }>(frame: DataFrame<R>) =>
  frame.join(frame.groupBy("store").agg({ y: sum("sales") }), { on: ["store"], how: "left" }).where(col("y").gt(0));
rowOf(summary(df)).y<number | null>();

export async function insideHelper<R extends { sales: number }>(frame: DataFrame<R>): Promise<number> {
  frame.withColumn("y", col("salse")); // refused: unknown column 'salse'
  withShare(frame).withColumn("z", col("y").upper()); // refused: expected a string, but got column 'y' (a number)
  const [row] = await withShare(frame).collect();
  return row.y + row.sales;
}

// Written-out result types
export const top = <R extends Sale>(frame: DataFrame<R>): DataFrame<R> => frame.qualify(rank().over(w).le(3));
export const wider = <R extends Sale>(frame: DataFrame<R>): DataFrame<R & { n: number; m: number }> =>
  frame.withColumn("n", rowNumber().over(w)).withColumn("m", col("n"));
export const named = <R extends Sale>(frame: DataFrame<R>): DataFrame<WithColumns<R, { n: number }>> =>
  frame.withColumn("n", rowNumber().over(w));
export const less = <R extends Sale>(frame: DataFrame<R>): DataFrame<WithoutColumns<R, "tip">> => frame.drop("tip");
export const known = <R extends Sale>(frame: DataFrame<R>): DataFrame<R> =>
  frame.join(df, { on: ["store"], how: "semi" });
export const ofRows = <R extends { sales: number }>(rows: R[]): DataFrame<R> =>
  fromRows(rows).where(col("sales").gt(0));

// Names as type parameters
const previous = <R, K extends keyof R & string>(frame: DataFrame<R>, key: K) =>
  frame.orderBy(key).withColumn("y", col(key).lag().over(Window.orderBy(key)));
rowOf(previous(df, "day")).y<Date | null>();
export const runningAs = <R extends Sale, Name extends string>(
  frame: DataFrame<R>,
  name: Name,
): DataFrame<WithColumns<R, Record<Name, number>>> => frame.withColumn(name, sum("sales").over(w));
rowOf(runningAs(df, "y")).y<number>();
const counts = <K extends keyof Sale>(key: K) => df.groupBy(key).agg({ y: count() }).orderBy("y");
rowOf(counts("tip")).is<{ tip: number | null; y: number }>();
export const centred = <Name extends string>(name: Name) => col(name).sub(col(name).avg().over());
rowOf(df.withColumn("y", centred("sales"))).y<number>();
df.withColumn("y", centred("salse")); // refused: unknown column 'salse'
const running = <E extends Expr>(value: E) => sum(value).over(w);
rowOf(df.withColumn("y", running(col("tip")))).y<number | null>();

// Any expression, any window
export const loose = (value: Expr, window: WindowSpec) => value.avg().over(window.rowsBetween(-2, 0));
rowOf(df.withColumn("y", loose(col("sales"), w))).y<number | null>();
export const all: Expr[] = [share, size, filled, listed, text, totalled];
let condition: Expr = lit(true);
for (const store of ["A", "B"]) condition = condition.and(col("store").ne(store));
df.where(condition).select(...all);

// A frame with more columns, or narrower ones, stands in for another
interface Priced {
  sales: number | null;
}
export const priced: DataFrame<Priced> = report.join(df, { on: ["store"] });
export const plain: DataFrame[] = [df, report, untyped];
export const anyFrame: DataFrame<object> = priced.limit(1);
let growing = df;
for (const lag of [1, 2]) growing = growing.withColumn(`lag${lag}`, col("sales").lag(lag).over(w));
typeOf(growing).is<DataFrame<Sale>>();
export const tipped: DataFrame<{ tip: number }> = df; // refused: 'null' is not assignable to type 'number'
export const guessed: DataFrame<Sale> = untyped; // refused: missing the following properties
