// Data and queries of other shapes than the main ten, each against DuckDB.
import { col, count, rank, Window } from "../../dist/src/index.js";
import { BY_DATE, byDate, lastRows, MAIN_QUERIES, over } from "./queries.mjs";

const delay = col("delay");
const FLIGHTS = "from shuffled";
const movingAverage = MAIN_QUERIES["100-row average"];
const byKey = (data) => ({
  data,
  mullion: (frame) =>
    frame.withColumn("y", delay.avg().over(Window.partitionBy("k").orderBy("date").rowsBetween(-99, 0))),
  duckdb: over("avg(delay)", `partition by k order by date TIES ${lastRows(100)}`),
});
const rankedBy = (data) => ({
  data,
  mullion: (frame) => frame.withColumn("y", rank().over(Window.partitionBy("origin").orderBy("k"))),
  duckdb: over("rank()", "partition by origin order by k"),
});

const WINDOWS = [
  [byDate, BY_DATE],
  [Window.partitionBy("destination").orderBy("date"), "partition by destination order by date TIES"],
  [Window.partitionBy("origin", "destination").orderBy("date"), "partition by origin, destination order by date TIES"],
];
const FEATURES = [
  [(w) => delay.lag(1, { default: 0 }).over(w), (w) => `lag(delay, 1, 0) over (${w})`],
  [(w) => delay.avg().over(w.rowsBetween(-9, 0)), (w) => `avg(delay) over (${w} ${lastRows(10)})`],
  [(w) => delay.max().over(w.rowsBetween(-99, 0)), (w) => `max(delay) over (${w} ${lastRows(100)})`],
  [(w) => col("distance").sum().over(w.rowsBetween(-29, 0)), (w) => `sum(distance) over (${w} ${lastRows(30)})`],
].flatMap(([build, write]) => WINDOWS.map(([window, sql]) => ({ expression: build(window), sql: write(sql) })));

export const SHAPES = {
  "twelve features over three windows": {
    data: FLIGHTS,
    modes: { mullion: {}, unoptimized: { optimize: false } },
    mullion: (frame) =>
      FEATURES.reduce((result, { expression }, i) => result.withColumn(`f${i}`, expression), frame).withColumn(
        "y",
        FEATURES.map((_, i) => col(`f${i}`)).reduce((a, b) => a.add(b)),
      ),
    duckdb: [`select ${FEATURES.map(({ sql }) => sql).join(" + ")} as y from TABLE`],
  },
  "a million tiny partitions": byKey("select date, delay, (hash(rowid) % 1000000)::integer as k from shuffled"),
  "one partition with 90% of the rows": byKey(
    "select date, delay, if(hash(rowid) % 10 > 0, 'ALL', origin) as k from shuffled",
  ),
  "random double keys": rankedBy("select origin, hash(rowid) / 2e19 as k from shuffled"),
  "a million string partition keys": byKey(
    "select date, delay, md5((hash(rowid) % 1000000)::text)[:16] as k from shuffled",
  ),
  "a million string order keys": rankedBy("select origin, md5((hash(rowid) % 1000000)::text)[:16] as k from shuffled"),
  "20% nulls in keys and values": {
    ...movingAverage,
    data: "select if(hash(rowid) % 5 > 0, date, null) as date, if(hash(rowid, 1) % 5 > 0, delay, null) as delay, origin from shuffled",
    duckdb: over("avg(delay)", `partition by origin order by date nulls first TIES ${lastRows(100)}`),
  },
  "sorted input": { ...movingAverage, data: "from shuffled order by origin, date" },
  "groupBy route": {
    data: FLIGHTS,
    mullion: (frame) =>
      frame.groupBy("origin", "destination").agg({ y: delay.avg().add(col("distance").max()).add(count()) }),
    duckdb: ["select avg(delay) + max(distance) + count(*) as y from TABLE group by origin, destination"],
  },
  "join to each route's mean": {
    data: FLIGHTS,
    mullion: (frame) =>
      frame
        .join(frame.groupBy("origin", "destination").agg({ mean: delay.avg() }), { on: ["origin", "destination"] })
        .withColumn("y", col("distance").mul(col("mean"))),
    duckdb: [
      "select distance * mean as y from TABLE join (select origin, destination, avg(delay) as mean from TABLE group by all) using (origin, destination)",
    ],
  },
};
