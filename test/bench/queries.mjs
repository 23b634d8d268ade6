// The ten main queries, in each engine's own terms. Each gives a column y, whose sum is the result.
// A peer's first way is the window function as its manual would write it; the others are rewrites for speed.
// In SQL, TIES stands for a tie-breaker. It is empty in the timed runs, and the input order in the check of Mullion.
import * as aq from "arquero";
import pl from "nodejs-polars";
import { col, rank, rowNumber, Window } from "../../dist/src/index.js";

const delay = col("delay");
const byOrigin = Window.partitionBy("origin");
export const byDate = byOrigin.orderBy("date");
export const adding = (expression) => (frame) => frame.withColumn("y", expression);

export const BY_DATE = "partition by origin order by date TIES";
export const over = (call, window) => [`select ${call} over (${window}) as y from TABLE`];
export const lastRows = (rows) => `rows between ${rows - 1} preceding and current row`;

// A Polars window has no order of its own, so the frame is sorted first, or each group is.
const sortedThen = (build) => [
  (frame) => frame.sort("date").select(build(pl.col("delay")).over("origin").alias("y")),
  (frame) => frame.sort(["origin", "date"]).select(build(pl.col("delay")).over("origin").alias("y")),
  (frame) => frame.groupBy("origin").agg(build(pl.col("delay").sortBy("date")).sum().alias("y")),
];
export const rolling = (windowSize) => ({ windowSize, minPeriods: 1 });
const derived = (y) => (table) => table.groupby("origin").orderby("date").derive({ y });

export const MAIN_QUERIES = {
  "running sum": {
    mullion: adding(delay.sum().over(byDate.rowsBetween(Window.unboundedPreceding, 0))),
    duckdb: over("sum(delay)", `${BY_DATE} rows unbounded preceding`),
    polars: sortedThen((x) => x.cast(pl.Int64).cumSum()),
    arquero: derived(aq.rolling(aq.op.sum("delay"))),
  },
  "100-row average": {
    mullion: adding(delay.avg().over(byDate.rowsBetween(-99, 0))),
    duckdb: over("avg(delay)", `${BY_DATE} ${lastRows(100)}`),
    polars: sortedThen((x) => x.rollingMean(rolling(100))),
    arquero: derived(aq.rolling(aq.op.mean("delay"), [-99, 0])),
  },
  "1,000-row maximum": {
    mullion: adding(delay.max().over(byDate.rowsBetween(-999, 0))),
    duckdb: over("max(delay)", `${BY_DATE} ${lastRows(1000)}`),
    polars: sortedThen((x) => x.rollingMax(rolling(1000))),
    arquero: derived(aq.rolling(aq.op.max("delay"), [-999, 0])),
  },
  "101-row median": {
    mullion: adding(delay.median().over(byDate.rowsBetween(-100, 0))),
    duckdb: over("median(delay)", `${BY_DATE} ${lastRows(101)}`),
    polars: sortedThen((x) => x.rollingMedian(rolling(101))),
  },
  lag: {
    mullion: adding(delay.lag().over(byDate)),
    duckdb: over("lag(delay)", BY_DATE),
    polars: sortedThen((x) => x.shift(1)),
    arquero: derived(aq.op.lag("delay")),
  },
  "average over the past hour": {
    mullion: adding(delay.avg().over(byDate.rangeBetween({ hours: -1 }, 0))),
    duckdb: over(
      "avg(delay)",
      "partition by origin order by date range between interval 1 hour preceding and current row",
    ),
    polars: [
      (frame) =>
        frame
          .sort("date")
          .groupByRolling({ indexColumn: "date", by: "origin", period: "1h", closed: "both" })
          .agg(pl.col("delay").mean().alias("y")),
    ],
  },
  "rank by delay": {
    mullion: adding(rank().over(byOrigin.orderBy("delay"))),
    duckdb: over("rank()", "partition by origin order by delay"),
    polars: [(frame) => frame.select(pl.col("delay").rank("min").over("origin").alias("y"))],
    arquero: (table) => table.groupby("origin").orderby("delay").derive({ y: aq.op.rank() }),
  },
  "share of the origin's total distance": {
    mullion: adding(col("distance").div(col("distance").sum().over(byOrigin))),
    duckdb: [
      ...over("distance / sum(distance)", "partition by origin"),
      "select distance / total as y from TABLE join (select origin, sum(distance)::double as total from TABLE group by origin) using (origin)",
    ],
    polars: [
      (frame) =>
        frame.select(pl.col("distance").cast(pl.Float64).div(pl.col("distance").sum().over("origin")).alias("y")),
    ],
    arquero: (table) => table.groupby("origin").derive({ y: "d.distance / op.sum(d.distance)" }),
  },
  "top 3 delays per route": {
    mullion: (frame) =>
      frame
        .qualify(rowNumber().over(Window.partitionBy("origin", "destination").orderBy(delay.desc())).le(3))
        .withColumn("y", delay),
    duckdb: [
      "select delay as y from TABLE qualify row_number() over (partition by origin, destination order by delay desc) <= 3",
      "select unnest(max(delay, 3)) as y from TABLE group by origin, destination",
    ],
    polars: [
      (frame) =>
        frame
          .filter(pl.col("delay").rank("ordinal", true).over("origin", "destination").ltEq(3))
          .select(pl.col("delay").alias("y")),
      // Summing inside the group gives a wrong answer in this version of Polars.
      (frame) => frame.groupBy(["origin", "destination"]).agg(pl.col("delay").sort().tail(3).alias("y")).explode("y"),
    ],
    arquero: (table) =>
      table
        .groupby("origin", "destination")
        .orderby(aq.desc("delay"))
        .filter("op.row_number() <= 3")
        .derive({ y: "d.delay" }),
  },
  "100-row average, no partition": {
    mullion: adding(delay.avg().over(Window.orderBy("date").rowsBetween(-99, 0))),
    duckdb: over("avg(delay)", `order by date TIES ${lastRows(100)}`),
    polars: [(frame) => frame.select(pl.col("delay").sortBy("date").rollingMean(rolling(100)).alias("y"))],
    arquero: (table) => table.orderby("date").derive({ y: aq.rolling(aq.op.mean("delay"), [-99, 0]) }),
  },
};
