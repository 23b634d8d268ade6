import { col, count, countDistinct, type DataFrame, fromRows, sum, type UntypedRow } from "mullion";
import { df, rowOf, type Sale, typeOf, untyped } from "./prelude.js";

declare const goals: DataFrame<{ id: string; sales: number }>;
declare const sizes: DataFrame<{ y: "s" | "m" | null }>;
declare const names: string[];
declare const either: "tip" | "sales";

rowOf(df.dropDuplicates("store", ["day"]).sort(col("day").desc()).unionByName(df)).is<Sale>();
rowOf(df.selectExpr("sales + 1 as y")).is<UntypedRow>();
typeOf(await df.first()).is<Sale | undefined>();

rowOf(df.fillna({ tip: 0 })).is<{ store: string; day: Date; sales: number; tip: number }>();
rowOf(sizes.fillna({ y: "s" })).y<"s" | "m">();
rowOf(sizes.fillna({ y: "unknown" })).y<string>();
rowOf(df.dropna()).is<{ store: string; day: Date; sales: number; tip: number }>();
rowOf(sizes.dropna(["y"])).y<"s" | "m">();
rowOf(sizes.dropna("y")).y<"s" | "m">();
rowOf(df.dropna(either).select("tip")).is<{ tip: number | null }>();
rowOf(df.dropna(...names).select("tip")).is<{ tip: number | null }>();
rowOf(untyped.dropna("y").fillna({ z: 1 })).y<unknown>();

const slim = df.select("store", "sales");
rowOf(slim.join(goals, { on: [{ left: "store", right: "id" }], how: "left", suffix: "Goal" })).is<{
  store: string;
  sales: number;
  id: string | null;
  salesGoal: number | null;
}>();
rowOf(slim.join(goals, { on: ["sales", { left: "store", right: "id" }], how: "right" })).is<{
  store: string | null;
  sales: number;
  id: string;
}>();
rowOf(df.join(goals, { on: { left: "store", right: "id" }, how: "anti" })).is<Sale>();
rowOf(slim.crossJoin(fromRows([{ rate: 1 }]))).is<{ store: string; sales: number; rate: number }>();
rowOf(slim.crossJoin(goals, { suffix: "2" })).is<{ store: string; sales: number; id: string; sales2: number }>();

const byDay = df.groupBy("day");
rowOf(byDay.pivot("store", ["A", null]).agg({ total: sum("sales") })).is<{
  day: Date;
  A: number | null;
  null: number | null;
}>();
rowOf(byDay.pivot(col("day").year(), [2024]).agg({ n: count(), top: col("store").max() })).is<{
  day: Date;
  "2024_n": number;
  "2024_top": string | null;
}>();
rowOf(byDay.pivot("store", ["y"]).count()).y<number>();
rowOf(byDay.pivot("store", names).count().select("day", "y")).is<{ day: Date; y: unknown }>();
rowOf(df.unpivot(["day"], ["sales", "tip"], "kind", "amount")).is<{
  day: Date;
  kind: "sales" | "tip";
  amount: number | null;
}>();
rowOf(df.agg({ y: countDistinct("store", col("day").year()) })).y<number>();

export const latest = <R extends { store: string; tip: number | null }>(frame: DataFrame<R>) =>
  frame.dropDuplicates("store").fillna({ tip: 0 }).dropna("store").withColumn("more", col("tip").add(1));
rowOf(latest(df).select("day", "more")).is<{ day: Date; more: number }>();
