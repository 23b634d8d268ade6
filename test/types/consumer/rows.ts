import {
  coalesce,
  col,
  type DataFrame,
  defineAggregate,
  fromColumns,
  fromRows,
  lag,
  lit,
  sum,
  type UntypedRow,
  Window,
  when,
} from "mullion";
import { df, rowOf, w } from "./prelude.js";

// Sources
interface Order {
  readonly id: number;
  status: "open" | "paid";
}
interface Partly {
  id: number;
  note?: string;
}
declare const orders: readonly Order[];
declare const partly: Partly[];
rowOf(fromRows(orders)).is<Order>();
rowOf(fromRows<Order>([])).is<Order>();
rowOf(fromRows(new Set(orders))).is<Order>();
rowOf(fromRows(partly)).is<{ id: number; note: string | null }>();
rowOf(fromRows<Partly>(partly)).is<{ id: number; note: string | null }>();
rowOf(
  fromRows([
    { a: 1, b: true },
    { a: 2, b: false },
  ]),
).is<{ a: number; b: boolean }>();
rowOf(
  fromRows([
    { a: 1, b: null },
    { a: null, b: "x" },
  ]),
).is<{ a: number | null; b: string | null }>();
rowOf(fromRows([{ a: 1 }, { a: 2, b: "x" }])).is<{ a: number; b: string | null }>();
rowOf(fromRows([] as ({ kind: "a"; x: number } | { kind: "b" })[])).is<{ kind: "a" | "b"; x: number | null }>();
rowOf(fromRows([] as object[])).is<UntypedRow>();
rowOf(fromRows([] as Record<string, unknown>[]).withColumn("y", col("any"))).y<unknown>();
rowOf(fromRows([] as Record<string, number>[]).withColumn("y", col("any"))).y<number>();
rowOf(fromRows(JSON.parse("[]")).withColumn("y", col("any"))).y<unknown>();
rowOf(fromRows([{ 2024: 1 }]).withColumn("y", col("2024"))).y<number>();
rowOf(fromRows([], { schema: { a: "decimal(9,2)", b: "date?", c: "bigint[]", d: "string[]?" } })).is<{
  a: number;
  b: Date | null;
  c: bigint[];
  d: string[] | null;
}>();
rowOf(fromColumns({ a: [1, null, undefined], b: new BigInt64Array(3), c: new Float32Array(3), d: ["x"] })).is<{
  a: number | null;
  b: bigint;
  c: number;
  d: string;
}>();
rowOf(fromColumns({ a: [1] }, { schema: { a: "bigint" } })).is<{ a: bigint }>();

// A frame declared with optional members
declare const declared: DataFrame<Partly>;
rowOf(declared.withColumn("y", col("note").upper())).is<{ id: number; note: string | null; y: string | null }>();

// Literal types survive where the values do
const byId = Window.orderBy("id");
rowOf(fromRows(orders).withColumn("y", lag("status").over(byId))).y<"open" | "paid" | null>();
rowOf(fromRows(orders).withColumn("y", lag("status", 1, "open").over(byId))).y<"open" | "paid">();
rowOf(fromRows(orders).withColumn("y", lag("status", 1, { default: "new" }).over(byId))).y<string>();
rowOf(fromRows([] as { die: 1 | 2 }[]).withColumn("y", sum("die").over())).y<number>();

// A number column may be an int, which gives a bigint beside one, or a double, which does not
declare const wide: DataFrame<{ big: bigint; n: number }>;
rowOf(wide.withColumn("y", col("big").add(1).mul(col("big")).sum().over())).y<bigint>();
rowOf(wide.withColumn("y", col("big").add(col("n")))).y<number | bigint>();
rowOf(wide.withColumn("y", col("n").add(1n))).y<number | bigint>();
rowOf(wide.withColumn("y", col("big").mul(0.5))).y<number | bigint>();
rowOf(wide.withColumn("y", coalesce(col("big"), 0))).y<bigint>();

// Values and bounds that are not literal types
declare const n: number;
declare const maybe: number | undefined;
declare const flag: boolean;
rowOf(df.withColumn("y", sum("sales").over(w.rowsBetween(-n, 0)))).y<number | null>();
rowOf(df.withColumn("y", sum("sales").over(w.rangeBetween({ days: -n }, 0)))).y<number | null>();
rowOf(df.withColumn("y", sum("sales").over(flag ? w : w.rowsBetween(1, 2)))).y<number | null>();
rowOf(df.withColumn("y", (flag ? col("sales") : col("tip")).add(n))).y<number | null>();
rowOf(df.withColumn("y", lag("sales", n, { default: maybe }).over(w))).y<number | null>();
rowOf(df.withColumn("y", lit(maybe))).y<number | null>();
rowOf(df.withColumn("y", when(flag, null).otherwise(col("day")))).y<Date | null>();

// User-defined functions
const weighted = defineAggregate({
  name: "weighted",
  init: () => ({ total: 0 }),
  step: ({ total }, x: number | null, weight: number) => ({ total: total + (x ?? 0) * weight }),
  merge: (a, b) => ({ total: a.total + b.total }),
  finish: ({ total }) => total,
  returns: "double",
});
const longest = defineAggregate({
  name: "longest",
  init: () => 0,
  step: (most, ...values: number[]) => Math.max(most, ...values),
  finish: (most) => (most ? [most] : null),
  returns: "int[]?",
  ignoreNulls: true,
});
rowOf(df.withColumn("y", weighted("tip", col("sales")).over(w.rowsBetween(1, 2)))).y<number>();
rowOf(df.withColumn("y", weighted("tip", 1).over(w.minPeriods(2)))).y<number | null>();
rowOf(df.agg({ y: longest("tip", "sales").filter("sales > 0") })).y<number[] | null>();
rowOf(
  df.withColumn(
    "y",
    col("tip")
      .apply((values) => values.join(), "string")
      .over(w),
  ),
).y<string>();
rowOf(df.agg({ y: col("tip").apply((values: number[]) => values[0] ?? null, "double?", { ignoreNulls: true }) })).y<
  number | null
>();
df.agg({ y: weighted("sales", "tip") }); // refused: column 'tip' (a number) may be null
df.agg({ y: weighted("store", "sales") }); // refused: your function does not accept column 'store' (a string)
weighted("sales"); // refused: Expected 2 arguments
col("sales").apply((values) => values.length, "string"); // refused: 'number' is not assignable to type 'string'
