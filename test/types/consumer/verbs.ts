import {
  col,
  count,
  type DataFrame,
  desc,
  expr,
  fromRows,
  lit,
  type PlanJson,
  rank,
  type SchemaWord,
  sum,
  type UntypedRow,
} from "mullion";
import { df, rowOf, type Sale, typeOf, untyped, w } from "./prelude.js";

rowOf(df.withColumn("n", rank().over(w))).is<{
  store: string;
  day: Date;
  sales: number;
  tip: number | null;
  n: number;
}>();
rowOf(df.withColumn("tip", lit("none"))).is<{ store: string; day: Date; sales: number; tip: string }>();
rowOf(df.select("store", sum("tip").over(w).alias("t"), col("sales").cast("string"))).is<{
  store: string;
  t: number | null;
  sales: string;
}>();
rowOf(df.select("store").select("*", lit(1).alias("one"))).is<{ store: string; one: number }>();
rowOf(df.select(sum("sales").alias("s").over(w))).is<{ s: number }>();
rowOf(df.select("store", "sales").withColumns({ store: col("sales"), sales: col("store"), 7: lit(true) })).is<{
  store: number;
  sales: string;
  "7": boolean;
}>();
rowOf(df.drop("day", "store").withColumnRenamed("tip", "extra")).is<{ sales: number; extra: number | null }>();
rowOf(
  df
    .where(col("tip").gt(1))
    .filter("sales > 1")
    .qualify(rank().over(w).le(3))
    .orderBy("store", desc("day"))
    .limit(3)
    .distinct(),
).is<Sale>();
rowOf(await df.cache()).is<Sale>();
rowOf(df.pipe((frame, name: "y") => frame.withColumn(name, col("day")), "y")).y<Date>();

// Groups
rowOf(df.groupBy("store", col("day").year().alias("year")).agg({ s: sum("sales"), t: sum("tip"), n: count() })).is<{
  store: string;
  year: number;
  s: number;
  t: number | null;
  n: number;
}>();
rowOf(df.agg({ s: sum("sales").div(count()), n: count("*") })).is<{ s: number | null; n: number }>();
rowOf(df.groupBy().agg({ y: sum("sales") })).y<number | null>();
rowOf(df.groupBy("sales").agg({ y: col("sales").mul(count()) })).y<number>();
rowOf(df.groupBy("tip").count()).is<{ tip: number | null; count: number }>();
rowOf(df.groupBy("store").apply((rows) => rows.map(({ tip }) => ({ y: tip })), { schema: { y: "double?" } })).is<{
  y: number | null;
}>();

// Joins and unions
declare const left: DataFrame<{ id: number; a: string }>;
declare const right: DataFrame<{ id: number | null; b: boolean }>;
rowOf(left.join(right, { on: ["id"] })).is<{ id: number; a: string; b: boolean }>();
rowOf(left.join(right, { on: "id", how: "left" })).is<{ id: number; a: string; b: boolean | null }>();
rowOf(left.join(right, { on: ["id"], how: "right" })).is<{ id: number | null; a: string | null; b: boolean }>();
rowOf(left.join(right, { on: ["id"], how: "full" })).is<{ id: number | null; a: string | null; b: boolean | null }>();
rowOf(left.join(left, { on: ["id"], how: "semi" })).is<{ id: number; a: string }>();
rowOf(left.join(right, { on: ["id"], how: "anti" })).is<{ id: number; a: string }>();
rowOf(left.join(fromRows([{ id: 1n }]), { on: ["id"], how: "right" })).is<{ id: number | bigint; a: string | null }>();
rowOf(left.select("id").union(right.select("id"))).is<{ id: number | null }>();

// Names that only the running program knows
declare const name: string;
declare const names: string[];
rowOf(left.withColumn(name, lit(1))).is<{ [column: string]: unknown; id: number; a: string }>();
rowOf(left.withColumn(`c${names.length}`, lit(1)).withColumn("y", col("c3"))).y<unknown>();
rowOf(left.withColumn(name, lit(1)).withColumn("y", col("id"))).y<number>();
rowOf(
  df.withColumn(
    "y",
    col(name)
      .lag()
      .over(w.partitionBy(...names)),
  ),
).y<unknown>();
rowOf(df.withColumn("y", col(name).cast("double").sum().over(w))).y<number | null>();
rowOf(df.select(...names)).is<UntypedRow>();
rowOf(df.drop(name)).is<UntypedRow>();
rowOf(df.groupBy(...names).agg({ y: sum("sales") })).y<number | null>();
rowOf(left.withColumns(Object.fromEntries(names.map((each) => [each, lit(1)])))).is<{
  [column: string]: unknown;
  id: number;
  a: string;
}>();
df.select(...names.map((each) => col(each).lag().over(w).alias(each))).orderBy(...names.map(desc));

// Untyped files and text
rowOf(untyped.withColumn("y", rank().over(w))).is<{ [column: string]: unknown; y: number }>();
rowOf(untyped.select("a", col("b").gt(1).alias("c"))).is<{ a: unknown; c: boolean | null }>();
rowOf(untyped.groupBy("a").agg({ y: sum("b") })).y<number | bigint | null>();
rowOf(untyped.join(left, { on: ["id"] }).drop("other")).is<{ [column: string]: unknown; id: unknown; a: string }>();
rowOf(df.withColumn("y", expr("sum(sales)").over(w))).y<unknown>();
rowOf(df.withColumn("y", expr("sales * 2").cast("double"))).y<number | null>();
rowOf(df.select("store", expr("sales * 2 as twice"))).is<{ [column: string]: unknown; store: string }>();
rowOf(df.groupBy("store").agg({ y: expr("sum(sales)") })).y<unknown>();

// Running
typeOf(await left.toColumns()).is<{ id: number[]; a: string[] }>();
typeOf(df.collectSync()).is<Sale[]>();
typeOf(left.schema.id).is<SchemaWord>();
typeOf(df.explain()).is<string>();
typeOf(df.explain({ format: "json" })).is<PlanJson>();
typeOf(await df.explainAnalyze({ format: "html", threads: 1 })).is<string>();
for await (const row of df.rows()) typeOf(row).is<Sale>();

rowOf(left.union(untyped)).is<{ id: unknown; a: unknown }>();

// Names that objects inherit
rowOf(
  left.withColumn("toString", lit(1)).withColumn("__proto__", col("toString")).withColumn("y", col("__proto__")),
).y<number>();
left.withColumn("y", col("constructor")); // refused: unknown column 'constructor'
