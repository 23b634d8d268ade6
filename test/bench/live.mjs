// Live queries: a view beside Perspective's, how an append grows with the table, and a long stream on a small heap.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { col, Window } from "../../dist/src/index.js";
import { liveView } from "../../dist/src/live/index.js";
import { chosen, isChosen, RUNS, rowCountOr } from "./options.mjs";
import { median } from "./timing.mjs";

const schema = { id: "int", symbol: "string", t: "int", price: "double" };
const w = Window.partitionBy("symbol").orderBy("t");
const query = (trades) =>
  trades.withColumns({
    total: col("price").sum().over(w),
    average: col("price").avg().over(w.rowsBetween(-19, 0)),
    low: col("price").min().over(w.rowsBetween(-49, 0)),
  });

let seed = 1;
function random(count) {
  seed = (seed * 48271) % 2147483647;
  return seed % count;
}
const trade = (id) => ({ id, symbol: `S${id % 8}`, t: id, price: 50 + random(10_000) / 100 });
const trades = (first, count) => Array.from({ length: count }, (_, index) => trade(first + index));

function mullionOn(rows) {
  const view = liveView({ schema, key: ["id"] }, query);
  view.upsert(rows);
  return view;
}

async function perspectiveOn(rows) {
  const { default: perspective } = await import("@perspective-dev/client");
  const table = await perspective.table(
    { id: "integer", symbol: "string", t: "integer", price: "float" },
    { index: "id" },
  );
  await table.update(rows);
  const over = { column: "price", partition_by: ["symbol"], order_by: ["t", "asc"] };
  const windows = {
    total: { ...over, aggregate: "sum", cumulative: true },
    average: { ...over, aggregate: "avg", rows: 19 },
    low: { ...over, aggregate: "min", rows: 49 },
  };
  const view = await table.view({ windows, columns: ["id", ...Object.keys(windows)] });
  return {
    view,
    // An update is only queued. Reading a row waits until it is applied.
    async upsert(changed) {
      await table.update(changed);
      await view.to_columns({ start_row: 0, end_row: 1 });
    },
  };
}

async function checkEqual(view, peer) {
  const [rows, columns] = [view.rows(), await peer.view.to_columns()];
  if (rows.length !== columns.id.length)
    throw new Error(`Mullion has ${rows.length} rows, Perspective ${columns.id.length}`);
  for (const [name, values] of Object.entries(columns)) {
    const at = rows.findIndex((row, index) => !(Math.abs(row[name] - values[index]) <= 1e-9 * Math.abs(row[name])));
    if (at >= 0) throw new Error(`${name} of row ${at}: Mullion gave ${rows[at][name]}, Perspective ${values[at]}`);
  }
}

/** The engines take turns on the same changes. The first fifth of the rounds is untimed. */
async function timeChanges(engines, rounds, changesFor) {
  const times = Object.keys(engines).map(() => []);
  for (let round = 0; round < rounds; round++) {
    const changes = changesFor();
    for (const [index, [name, engine]] of Object.entries(engines).entries()) {
      const start = performance.now();
      await engine.upsert(changes[name] ?? changes);
      if (round >= rounds / 5) times[index].push(performance.now() - start);
    }
  }
  return Object.fromEntries(Object.keys(engines).map((name, index) => [name, median(times[index])]));
}

export async function* measureLive() {
  let size = rowCountOr(100_000);
  const appending = (count) => () => {
    size += count;
    return trades(size - count, count);
  };
  const cases = chosen({
    "one append": [10 * RUNS, appending(1)],
    "1,000 appends": [4 * RUNS, appending(1000)],
    "1,000 random edits": [2 * RUNS, () => Array.from({ length: 1000 }, () => trade(random(size)))],
  });
  if (cases.length === 0) return;
  const rows = trades(0, size);
  const engines = { mullion: mullionOn(rows), perspective: await perspectiveOn(rows) };
  for (const [name, [rounds, changesFor]] of cases) {
    const times = await timeChanges(engines, rounds, changesFor);
    await checkEqual(engines.mullion, engines.perspective);
    yield { name, ...times, speedup: times.perspective / times.mullion };
  }
}

export async function* measureLiveGrowth() {
  if (!isChosen("one append")) return;
  const sizes = { small: 100_000, large: 1_000_000 };
  const views = { small: mullionOn(trades(0, sizes.small)), large: mullionOn(trades(0, sizes.large)) };
  const times = await timeChanges(views, 400 * RUNS, () => ({
    small: [trade(sizes.small++)],
    large: [trade(sizes.large++)],
  }));
  yield { name: "one append", ...times, ratio: times.large / times.small };
}

export async function* measureStreams() {
  const script = fileURLToPath(new URL("stream.mjs", import.meta.url));
  const cases = {
    "10M rows in arrays of 1,000": [rowCountOr(10_000_000), 1000],
    "100,000 rows one by one": [100_000, 1],
  };
  for (const [name, sizes] of chosen(cases))
    yield {
      name,
      ...JSON.parse(execFileSync(process.execPath, ["--max-old-space-size=96", script, ...sizes.map(String)])),
    };
}
