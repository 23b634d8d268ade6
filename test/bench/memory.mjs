// Run in a process of its own, with --expose-gc: prints the bytes per row by which one query raises peak memory.
import { readFileSync, writeFileSync } from "node:fs";
import { planOf } from "../../dist/src/dsl/internal.js";
import { host } from "../../dist/src/engine/runtime/host.js";
import { WorkspaceLender } from "../../dist/src/engine/runtime/workspace.js";
import { sourceOf } from "../../dist/src/engine/source.js";
import { col, concat, corr, lit, rank, readParquet, rowNumber, Window } from "../../dist/src/index.js";

const byDate = Window.partitionBy("origin").orderBy("date");
const lastMillion = Window.orderBy("date").rowsBetween(-999_999, 0);
const [delay, noise, balance] = [col("delay"), col("noise"), col("balance")];
const WINDOWS = {
  "running sum": delay.sum().over(byDate),
  "100-row average": delay.avg().over(byDate.rowsBetween(-99, 0)),
  "101-row median": delay.median().over(byDate.rowsBetween(-100, 0)),
  "running sum of 128-bit decimals": balance.sum().over(byDate),
  "running maximum of 128-bit decimals": balance.max().over(byDate),
  "lag of 128-bit decimals": balance.lag(1).over(byDate),
  "lag of 128-bit decimals, with a default": balance.lag(1, { default: 0 }).over(byDate),
  "lag of 128-bit decimals, default column": balance.lag(1, { default: col("debt") }).over(byDate),
  "running sum, a 128-bit key for each row": delay.sum().over(Window.partitionBy("balance").orderBy("date")),
  "running sum, a text key for each row": delay.sum().over(Window.partitionBy("url").orderBy("date")),
  "running sum, few computed texts as keys": delay.sum().over(Window.partitionBy("label").orderBy("date")),
  "rank by distinct texts that start apart": rank().over(Window.orderBy("unlike")),
  "rank by distinct texts that start alike": rank().over(Window.orderBy("alike")),
  "rank by distinct URLs of two hosts": rank().over(Window.orderBy("url")),
  "rank by delay": rank().over(Window.partitionBy("origin").orderBy("delay")),
  "100-row average, no partition": delay.avg().over(Window.orderBy("date").rowsBetween(-99, 0)),
  "running sum, no partition": delay.sum().over(Window.orderBy("date")),
  "running maximum, no partition": delay.max().over(Window.orderBy("date")),
  "running stddev, no partition": delay.stddev().over(Window.orderBy("date")),
  "sum to the end, no partition": delay.sum().over(Window.orderBy("date").rowsBetween(0, Infinity)),
  "three groups, no partition": delay.sum().over(Window.orderBy("date").groupsBetween(-2, 0)),
  "lag ignoring nulls, no partition": delay.lag(1, { ignoreNulls: true }).over(Window.orderBy("date")),
  "sum of earlier rows, no partition": delay.sum().over(Window.orderBy("date").rowsBetween(-Infinity, -1)),
  "100,000-row average, no partition": delay.avg().over(Window.orderBy("date").rowsBetween(-99_999, 0)),
  "1M-row average, no partition": delay.avg().over(lastMillion),
  "sum of other rows, no partition": delay
    .sum()
    .over(Window.orderBy("date").rowsBetween(-Infinity, Infinity).exclude("currentRow")),
  "last of all rows, no partition": delay.last().over(Window.orderBy("date").rowsBetween(-Infinity, Infinity)),
  "running median, no partition": delay.median().over(Window.orderBy("date")),
  "past hour, no partition": delay.avg().over(Window.orderBy("date").rangeBetween({ hours: -1 }, 0)),
  "past 60 days, no partition": delay.avg().over(Window.orderBy("date").rangeBetween({ days: -60 }, 0)),
  "1M-row average of doubles, no partition": noise.avg().over(lastMillion),
  "running median of doubles, no partition": noise.median().over(Window.orderBy("date")),
  "1M-row mode of doubles, no partition": noise.mode().over(lastMillion),
  "1M-row corr of doubles, no partition": corr("noise", "wave").over(lastMillion),
  "1M-row 128-bit sum, no partition": balance.sum().over(lastMillion),
  "average until 1M rows ago, no partition": noise.avg().over(Window.orderBy("date").rowsBetween(-Infinity, -1e6)),
  "past two months of doubles, no partition": noise.avg().over(Window.orderBy("date").rangeBetween({ months: -2 }, 0)),
};

function outputBytes(frame) {
  const { storage, valid } = sourceOf(planOf(frame).source).table.vectors.at(-1);
  return storage.data.byteLength + (valid?.byteLength ?? 0);
}

const [path, name] = process.argv.slice(2);
if (!path) console.log(JSON.stringify(Object.keys(WINDOWS)));
else {
  const status = (field) =>
    1024 * Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync("/proc/self/status", "utf8"))[1]);
  // The delays are a few hundred whole numbers. These are doubles, all distinct.
  const doubles = rowNumber().over(Window.orderBy("delay")).sqrt();
  const wave = doubles.mul(1e6).mod(1);
  const frame = await (await readParquet(path))
    .withColumns({
      noise: doubles,
      wave,
      balance: doubles.mul(1e18).cast("decimal(38,10)"),
      unlike: wave.mul(1e15).cast("bigint").cast("string"),
      debt: wave.mul(-1e18).cast("decimal(38,10)"),
      url: concat(lit("https://"), delay.abs().mod(2).cast("string"), lit(".example.org/page/"), wave.cast("string")),
      label: concat(col("origin"), lit(" delayed by "), delay.cast("string")),
      alike: doubles.cast("string"),
    })
    .cache();
  const firstRows = await frame.limit(200_000).cache();
  const rows = await frame.count();
  // The heap that the file was read in has grown already, and would hide what the query needs.
  host.workspaces = new WorkspaceLender();
  // A worker would let go of that heap at some later time, perhaps during the query.
  await Promise.all(host.pool.members.map(({ worker }) => worker.terminate()));
  // Starts the workers, whose own memory does not grow with the rows.
  await firstRows.withColumn("y", WINDOWS[name]).cache();
  for (let round = 0; round < 3; round++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 200));
  }
  // Linux restarts the peak from here.
  writeFileSync("/proc/self/clear_refs", "5");
  const before = status("VmRSS");
  const result = await frame.withColumn("y", WINDOWS[name]).cache();
  console.log((status("VmHWM") - before - outputBytes(result)) / rows);
}
