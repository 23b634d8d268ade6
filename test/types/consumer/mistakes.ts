// Each marked line must fail to compile, with a message that holds the marked text.
import { col, count, desc, fromRows, lag, lit, rank, readCsv, sum, udf, Window, when } from "mullion";
import { df, w } from "./prelude.js";

const sales = col("sales");
const byStore = Window.partitionBy("store");
const cities = fromRows([{ store: "A", city: "Oslo", sales: 1 }]);

readCsv("sales.csv").limit(1); // refused: does not exist on type 'Promise<DataFrame
df.withColumn("y", col("salse").sum().over(w)); // refused: unknown column 'salse'
df.withColumn("y", rank().over(Window.orderBy(desc("dya")))); // refused: unknown column 'dya'
df.withColumn("y", count().over(Window.partitionBy("stor"))); // refused: unknown column 'stor'
df.withColumns({ a: lit(1), b: col("a") }); // refused: unknown column 'a'
df.select("store", "salse"); // refused: unknown column 'salse'
df.drop("store", "salse"); // refused: unknown column 'salse'
df.orderBy("store", desc("salse")); // refused: unknown column 'salse'
df.groupBy("stor"); // refused: unknown column 'stor'
df.withColumnRenamed("salse", "x"); // refused: unknown column 'salse'
df.withColumnRenamed("sales", "tip"); // refused: there is already a column 'tip'
df.drop("sales").where(sales.gt(1)); // refused: unknown column 'sales'
df.select(sales.add(1)); // refused: this expression needs a name

df.withColumn("y", sum("store").over(w)); // refused: expected a number, but got column 'store' (a string)
df.withColumn("y", col("day").add(1)); // refused: expected a number, but got column 'day' (a date)
df.withColumn("y", col("store").year()); // refused: expected a date, but got column 'store' (a string)
df.withColumn("y", col("store").diff().over(w)); // refused: expected a number or date
df.where(sales); // refused: expected a boolean, but got column 'sales' (a number)
df.where(col("store").gt(3)); // refused: cannot compare or mix column 'store' (a string) with a number
df.where(sales.eq("tip")); // refused: cannot compare or mix column 'sales' (a number) with a string
df.where(sales.isIn([1, "2"])); // refused: cannot compare or mix
df.withColumn("y", when(sales.gt(1), 1).otherwise("none")); // refused: cannot compare or mix a number with a string
df.withColumn("y", lag("sales", 1, { default: "none" }).over(w)); // refused: cannot compare or mix

df.withColumn("y", sales.sum()); // refused: sum() has no window: add .over(window), or use groupBy().agg()
df.withColumn("y", rank()); // refused: rank() has no window
df.withColumn("y", sales.lag().sum().over(w)); // refused: lag() inside another function needs its own .over(window)
df.where(rank().over(w).le(3)); // refused: use qualify()
df.groupBy(rank().over(w).alias("r")); // refused: a window function cannot stand in groupBy()
df.groupBy("store").agg({ y: sales }); // refused: column 'sales' has many values per group
df.groupBy("store").agg({ y: rank() }); // refused: rank() is no aggregate
df.groupBy("store").agg({ y: sales.sum().over(w) }); // refused: a window function cannot stand in agg()
df.groupBy("store").agg({ store: count() }); // refused: there is already a column 'store'

rank().over(byStore); // refused: needs an ordered window
sales.lag().over(); // refused: needs an ordered window
sales.sum().div(2).over(w); // refused: over() must come right after
sales.sum().over(w).over(w); // refused: over() must come right after
sales.sum().over(byStore.groupsBetween(-1, 0)); // refused: groupsBetween() needs an ordered window
sales.sum().over(byStore.rangeBetween(-1, 0)); // refused: exactly one key
sales.sum().over(Window.orderBy("day", "sales").rangeBetween(-1, 0)); // refused: exactly one key
df.withColumn("y", sales.sum().over(Window.orderBy("sales").rangeBetween({ days: -1 }, 0))); // refused: expected a date
df.withColumn("y", sales.sum().over(Window.orderBy("store").rangeBetween(-1, 0))); // refused: expected a number or date
w.rangeBetween({ days: -1, hour: -1 }, 0); // refused: unknown interval unit 'hour'
sales.filter(sales.gt(1)); // refused: filter() must come right after an aggregate
when(sales.gt(1), 1).otherwise(2).otherwise(3); // refused: cannot follow otherwise()
sales.lag(1, { default: 0, ignoreNull: true }); // refused: unknown option 'ignoreNull'
sales.cast("number"); // refused: '"number"' is not assignable
df.withColumn("y", sales.desc()); // refused: expected an expression
df.withColumn("y", 5); // refused: expected an expression, such as col(name), lit(value)
df.withColumns({ y: rank }); // refused: expected an expression
df.where((row: { sales: number }) => row.sales > 1); // refused: expected a condition, such as col(name).gt(1)
df.groupBy("store").agg(sum("sales").alias("total")); // refused: agg() takes an object

df.join(cities, { on: ["city"] }); // refused: unknown column 'city' in the first frame
df.join(cities, { on: ["store"] }); // refused: both frames have a column 'sales'
df.join(fromRows([{ store: 1 }]), { on: ["store"] }); // refused: column 'store' has a different type in each frame
df.union(df.drop("tip")); // refused: unknown column 'tip' in the second frame
df.dropDuplicates("stor"); // refused: unknown column 'stor'
df.dropna("tpi"); // refused: unknown column 'tpi'
df.fillna({ tpi: 0 }); // refused: unknown column 'tpi'
df.fillna({ tip: "none" }); // refused: cannot compare or mix
df.fillna({ tip: null }); // refused: expected a value that is not null
df.join(cities, { on: { left: "store", right: "twon" }, suffix: "2" }); // refused: unknown column 'twon' in the second frame
df.join(cities, { on: { left: "day", right: "city" }, suffix: "2" }); // refused: have different types
df.crossJoin(cities.drop("store")); // refused: both frames have a column 'sales'
df.groupBy("day").pivot("stor", ["A"]); // refused: unknown column 'stor'
df.groupBy("day").pivot("store", [1]); // refused: cannot compare or mix
df.unpivot(["day"], ["sales", "store"], "name", "value"); // refused: cannot compare or mix
df.unpivot(["dya"], ["sales"], "name", "value"); // refused: unknown column 'dya'
df.withColumn("y", sales.size()); // refused: expected a list, but got column 'sales'
df.withColumn("y", sales.like("1%")); // refused: expected a string, but got column 'sales'
df.withColumn("y", udf((tip: number) => tip, "double")("tip")); // refused: column 'tip' (a number) may be null
