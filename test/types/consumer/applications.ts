// Rows as applications have them.
import {
  coalesce,
  col,
  type DataFrame,
  fromColumns,
  fromRows,
  getField,
  type RowOf,
  rank,
  readCsv,
  type Schema,
  sum,
  type UntypedRow,
  Window,
} from "mullion";
import { df, rowOf, typeOf, untyped } from "./prelude.js";

const w = Window.orderBy("id");

// Rows that are not typed
declare const anything: ReturnType<typeof JSON.parse>[];
rowOf(fromRows(anything)).is<UntypedRow>();
rowOf(fromRows(anything).withColumn("y", rank().over(w))).is<{ [column: string]: unknown; y: number }>();
rowOf(fromRows(anything, { types: { y: "date" } })).is<{ [column: string]: unknown; y: Date }>();
rowOf(fromRows(anything, { schema: { y: "int" } })).is<{ y: number }>();
rowOf(fromRows(JSON.parse("[]"), { types: { y: "string" } })).y<string>();
rowOf(fromRows([]).withColumn("y", rank().over(w))).y<number>();
rowOf(fromRows([], { types: { y: "int" } })).is<{ [column: string]: unknown; y: number }>();
rowOf(fromColumns(JSON.parse("{}")).withColumn("y", col("x"))).y<unknown>();
rowOf(fromColumns({ y: anything })).is<{ y: unknown }>();

// Instances
class Guarded {
  id = 1;
  private secret = 2;
  protected shared = this.secret;
}
class Entity {
  #version = 1;
  id = 1;
  note?: string;
  onSave = () => this.#version;
  validate?(): void;
  save(): void {}
}
const guarded = fromRows([new Guarded()]);
rowOf(guarded.withColumn("y", sum("id").over())).is<{ id: number; y: number }>();
rowOf(guarded.where(col("id").gt(1)).union(guarded).join(guarded.select("id"), { on: "id" })).is<{ id: number }>();
rowOf(guarded.groupBy("id").agg({ y: sum("id") })).y<number>();
rowOf(fromRows([new Entity()])).is<{ id: number; note: string | null }>();
rowOf(fromRows([new Entity()], { types: { id: "bigint" } })).is<{ id: bigint; note: string | null }>();
fromRows([new Entity()]).select("save"); // refused: unknown column 'save'

// Declared columns
enum Level {
  Low,
  High,
}
type User = { name: string; nick?: string; home: { city: "Oslo" | "Rome" } | null; scores: Map<string, number> };
interface Order {
  id: string;
  status: "open" | "paid" | null;
  level: Level;
  at: string;
  tags: readonly ("a" | "b")[];
  total: { toFixed(): string };
  user: User;
}
declare const orders: Order[];
const words = {
  id: "bigint",
  status: "string",
  level: "int?",
  at: "timestamp",
  tags: "string[]",
  total: "decimal(9,2)",
  user: "object",
} as const;
type Declared = {
  id: bigint;
  status: "open" | "paid";
  level: Level | null;
  at: Date;
  tags: ("a" | "b")[];
  total: number;
  user: User;
};
rowOf(fromRows(orders, { types: words })).is<Declared>();
rowOf(fromRows(orders, { schema: words })).is<Declared>();
rowOf(fromRows(orders, { types: { tip: "double?" } }).select("tip", "status")).is<{
  tip: number | null;
  status: "open" | "paid" | null;
}>();
rowOf(fromRows(orders, { schema: { level: "decimal(1,0)", other: "object?" } })).is<{
  level: number;
  other: unknown;
}>();
const columns = { level: [Level.Low], at: ["2024-01-01"] };
rowOf(fromColumns(columns, { types: { at: "date", y: "int?" } })).is<{ level: Level; at: Date; y: number | null }>();
rowOf(fromColumns(columns, { schema: { level: "int" } })).is<{ level: Level }>();
export const load = <S extends Schema>(rows: object[], schema: S): DataFrame<RowOf<S>> => fromRows(rows, { schema });
export const loadOrders = <S extends Schema>(schema: S): DataFrame<RowOf<S>> => fromRows(orders, { schema });
export const loadAny = <R extends object, S extends Schema>(rows: R[], schema: S): DataFrame<RowOf<S>> =>
  fromRows<S>(rows, { schema });
export const loadRows = <R extends { id: string }, S extends Schema>(rows: R[], schema: S): DataFrame<RowOf<S>> =>
  fromRows(rows, { schema });
export const loadColumns = <S extends Schema>(schema: S): DataFrame<RowOf<S>> => fromColumns(columns, { schema });
export const totals = <R extends { total: string }>(rows: R[]): DataFrame<{ y: number }> =>
  fromRows(rows, { schema: { total: "double" } }).select(sum("total").over().alias("y"));

export const plusOne = <R extends object>(rows: R[]) =>
  fromRows(rows, { schema: { a: "int" } }).withColumn("y", col("a").add(1));
rowOf(plusOne(orders)).is<{ a: number; y: number }>();
const dated = <R extends { at: string; level: number }>(rows: R[]) =>
  fromRows(rows, { types: { at: "date" } }).withColumn(
    "y",
    sum("level").over(Window.orderBy("at").rangeBetween({ days: -1 }, 0)),
  );
rowOf(dated(orders).select("at", "id", "y")).is<{ at: Date; id: string; y: number }>();
export const unchanged = <R extends { id: string }>(rows: R[]): DataFrame<R> => fromRows(rows, {});
rowOf(fromRows([new Guarded()], { schema: { id: "int" } })).is<{ id: number }>();
rowOf(fromRows([{ s: "a", f: true }], { schema: { s: "string", f: "boolean" } })).is<{ s: string; f: boolean }>();
rowOf(fromRows([] as ({ k: "a" } | { k: "b"; n?: 1 })[], { schema: { k: "string" } })).is<{ k: "a" | "b" }>();

const loose = { at: "date" };
fromRows(orders, { schema: loose }); // refused: write 'as const' after the schema
fromRows(orders, { types: loose }); // refused: write 'as const' after the schema
fromColumns(columns, { schema: loose }); // refused: write 'as const' after the schema
readCsv("a.csv", { schema: loose }); // refused: write 'as const' after the schema
readCsv("a.csv", { types: loose }); // refused: write 'as const' after the schema
df.groupBy("store").apply(() => [], { schema: loose }); // refused: write 'as const' after the schema
fromRows(orders, { types: { at: "datetime" } }); // refused: '"datetime"' is not assignable

// Objects
const frame = fromRows(orders);
const user = col("user");
rowOf(frame.withColumn("y", user.lag().over(w))).y<User | null>();
rowOf(frame.withColumn("y", coalesce(user.lead().over(w), user))).y<User>();
rowOf(frame.select(user.getField("name"), getField("user", "nick"), user.getField("home").getField("city"))).is<{
  name: string;
  nick: string | null;
  city: "Oslo" | "Rome" | null;
}>();
rowOf(frame.withColumn("y", user.lag().over(w).getField("name"))).y<string | null>();
rowOf(frame.withColumn("y", user.getField("name", "date"))).y<Date>();
rowOf(frame.withColumn("y", user.getField("scores").getField("chess").add(1))).y<number | null>();
rowOf(fromRows([{ items: [{ n: 1 }] }]).withColumn("y", getField("items", "n"))).y<number[]>();
rowOf(fromRows([] as { u: { a: 1 } | { b: 2 } }[]).withColumn("y", getField("u", "a"))).y<1 | null>();
rowOf(untyped.withColumn("y", user.getField("any"))).y<unknown>();
rowOf(untyped.withColumn("y", user.getField("any", "int"))).y<number | null>();
export const cityOfUser = user.getField("home").getField("city", "string?");
frame.select(user.getField("nmae")); // refused: unknown field 'nmae'
frame.select(getField("at", "year")); // refused: expected a column of objects, but got column 'at' (a string)
frame.withColumn("y", user.getField("name").add(1)); // refused: expected a number, but got a string
frame.agg({ y: sum("total") }); // refused: expected a number, but got column 'total' (an object)

typeOf(await df.toColumns({ typed: true })).is<{
  store: string[];
  day: Float64Array;
  sales: Float64Array;
  tip: Float64Array;
}>();
typeOf((await df.toColumns({ typed: false })).tip).is<(number | null)[]>();
