// Run on a small heap: a million ever new keys and strings pass through views of 1,000 rows, and through a stream.
import { col, count, rowNumber, Window } from "../../dist/src/index.js";
import { liveView, streamRows } from "../../dist/src/live/index.js";

const schema = { id: "string", g: "string", t: "int", x: "double" };
const w = Window.partitionBy("g").orderBy("t");
const thousand = (first) =>
  Array.from({ length: 1000 }, (_, at) => ({
    id: `key ${first + at}`,
    g: `group ${(first + at) >> 6}`,
    t: first + at,
    x: at,
  }));

function heldBytes() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const view = liveView({ schema, key: ["id"] }, (df) =>
  df
    .withColumn("y", col("x").sum().over(w))
    .qualify(rowNumber().over(w).le(50))
    .groupBy("g")
    .agg({ n: count(), last: col("id").max() }),
);
const growth = {};
let start = 0;
for (let first = 0; first < 1e6; first += 1000) {
  view.upsert(thousand(first));
  view.remove(thousand(first - 1000));
  if (first === 50_000) start = heldBytes();
}
growth.view = heldBytes() - start;

function* feed() {
  for (let first = 0; first < 1e6; first += 1000) yield thousand(first);
}
const recent = (df) => df.withColumn("y", col("x").avg().over(w.rangeBetween(-5, 0)));
for await (const { t } of streamRows(feed(), { schema, time: "t" }, recent)) {
  if (t === 50_000) start = heldBytes();
  if (t === 990_000) growth.stream = heldBytes() - start;
}
console.log(JSON.stringify({ ...growth, groups: view.rows().length }));
