// The longest time for which each verb, reader and writer holds the event loop, on 1M rows.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { planOf } from "../../dist/src/dsl/internal.js";
import { sourceOf } from "../../dist/src/engine/source.js";
import * as m from "../../dist/src/index.js";
import { chosen, RUNS, rowCountOr } from "./options.mjs";
import { median } from "./timing.mjs";

const { col, Window } = m;
setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");
const ROWS = rowCountOr(1_000_000);

/** The longest gap between the ticks of a 1 ms timer while `work` runs, with and without V8's pauses for garbage. */
async function stallOf(work) {
  const pauses = [];
  const observer = new PerformanceObserver((list) => pauses.push(...list.getEntries()));
  observer.observe({ entryTypes: ["gc"] });
  const ticks = [performance.now()];
  const timer = setInterval(() => ticks.push(performance.now()), 1);
  await work();
  ticks.push(performance.now());
  clearInterval(timer);
  // The last pauses are reported a little later.
  await setTimeout(20);
  observer.disconnect();
  const gaps = ticks.slice(1).map((end, index) => {
    const within = pauses.filter(({ startTime }) => startTime >= ticks[index] && startTime < end);
    return { all: end - ticks[index], paused: within.reduce((total, { duration }) => total + duration, 0) };
  });
  return {
    stall: Math.max(...gaps.map(({ all }) => all)),
    own: Math.max(...gaps.map(({ all, paused }) => all - paused)),
    total: ticks.at(-1) - ticks[0],
  };
}

function madeFrame() {
  const column = (make) => Array.from({ length: ROWS }, (_, row) => make(Math.imul(row, 0x9e3779b1) >>> 0, row));
  return m.fromColumns({
    id: column((_, row) => row),
    store: column((hash) => `store ${hash % 1000}`),
    name: column((hash) => `né ${hash.toString(36)}`),
    at: column((hash) => new Date(1.7e12 + hash * 1000)),
    x: column((hash) => (hash % 10 === 0 ? null : hash / 7919)),
    digits: column((hash) => String(hash % 1e6)),
  });
}

/** A frame keeps its strings' bytes once it has made them. Each run must make them, as a first query does. */
function forgetBytes(frame) {
  for (const { dictionary } of sourceOf(planOf(frame).source).table.vectors)
    if (dictionary?.strings) dictionary.encoded = undefined;
}

const byStore = Window.partitionBy("store").orderBy("at");
const lastRows = byStore.rowsBetween(-4, 0);
const userSum = m.defineAggregate({
  name: "total",
  init: () => 0,
  step: (sum, x) => sum + (x ?? 0),
  finish: (sum) => sum,
  returns: "double",
});

const VERBS = {
  where: (df) => df.where(col("x").gt(1000)),
  "withColumn: arithmetic": (df) => df.withColumn("y", col("x").mul(2).add(col("id"))),
  "withColumn: string functions": (df) =>
    df.withColumn("y", m.concat(col("name").upper(), col("store").substring(2, 3))),
  "withColumn: casts to text": (df) =>
    df.withColumn("y", col("x").cast("string")).withColumn("z", col("at").cast("string")),
  "withColumn: casts from text": (df) => df.withColumn("y", col("digits").cast("int")),
  "withColumn: dates": (df) => df.withColumn("y", col("at").dateTrunc("month")),
  "window: running sum": (df) => df.withColumn("y", m.sum("x").over(byStore)),
  "window: one partition": (df) => df.withColumn("y", m.avg("x").over(Window.orderBy("at").rowsBetween(-99, 0))),
  "window: rank by text": (df) => df.withColumn("y", m.rank().over(Window.orderBy("name"))),
  "window: median": (df) => df.withColumn("y", m.median("x").over(lastRows)),
  "window: collectList": (df) => df.withColumn("y", m.collectList("id").over(lastRows)),
  "window: user function, one partition": (df) =>
    df.withColumn("y", userSum("x").over(Window.orderBy("at").rowsBetween(-4, 0))),
  "window: user function": (df) => df.withColumn("y", userSum("x").over(lastRows)),
  "orderBy a number": (df) => df.orderBy("x"),
  "orderBy text": (df) => df.orderBy("name"),
  "orderBy, limit": (df) => df.orderBy("name").limit(10),
  "groupBy, 1,000 groups": (df) => df.groupBy("store").agg({ y: m.avg("x"), n: m.countDistinct("name") }),
  "groupBy, 1M groups": (df) => df.groupBy("name").agg({ y: m.avg("x") }),
  "groupBy, apply": (df) =>
    df.groupBy("store").apply((rows) => rows.slice(0, 100).map(({ id }) => ({ id })), { schema: { id: "int" } }),
  distinct: (df) => df.distinct(),
  "join on a number": (df) => df.join(df.select("id", "x").withColumnRenamed("x", "y"), { on: ["id"] }),
  "join on text": (df) => df.join(df.select("name", "x").withColumnRenamed("x", "y"), { on: ["name"] }),
  union: (df) => df.union(df.withColumn("name", col("store"))),
};

export async function* measureStalls() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-bench-"));
  const path = (name) => join(folder, name);
  const frame = madeFrame();
  await Promise.all([
    frame.writeCsv(path("in.csv")),
    frame.writeCsv(path("in.csv.gz")),
    frame.writeJson(path("in.json")),
    frame.writeParquet(path("in.parquet")),
  ]);
  writeFileSync(path("in.arrow"), await frame.toArrow());
  const cases = {
    ...Object.fromEntries(Object.entries(VERBS).map(([name, verb]) => [name, (df) => verb(df).cache()])),
    "50 queries at once": (df) =>
      Promise.all(
        Array.from({ length: 50 }, () =>
          VERBS["window: running sum"](df)
            .agg({ y: m.max("y") })
            .collect(),
        ),
      ),
    collect: (df) => df.collect(),
    rows: async (df) => {
      for await (const _ of df.rows());
    },
    toColumns: (df) => df.toColumns(),
    explainAnalyze: (df) => VERBS["window: running sum"](df).explainAnalyze(),
    readCsv: () => m.readCsv(path("in.csv")),
    "readCsv, gzip": () => m.readCsv(path("in.csv.gz")),
    readJson: () => m.readJson(path("in.json")),
    readParquet: async () => (await m.readParquet(path("in.parquet"))).cache(),
    readArrow: () => m.readArrow(path("in.arrow")),
    writeCsv: (df) => df.writeCsv(path("out.csv")),
    writeJson: (df) => df.writeJson(path("out.json")),
    writeParquet: (df) => df.writeParquet(path("out.parquet")),
    toArrow: (df) => df.toArrow(),
  };
  try {
    for (const [name, work] of chosen(cases)) {
      const runs = [];
      for (let run = 0; run < Math.min(RUNS, 3); run++) {
        forgetBytes(frame);
        collectGarbage();
        runs.push(await stallOf(() => work(frame)));
      }
      yield {
        name,
        stall: median(runs.map(({ stall }) => stall)),
        own: median(runs.map(({ own }) => own)),
        worst: Math.max(...runs.map(({ stall }) => stall)),
        total: median(runs.map(({ total }) => total)),
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
