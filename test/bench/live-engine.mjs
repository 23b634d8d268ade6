// One engine's live view, in a process of its own. On a shared heap, each would pay for collections that the other sets off.
import { col, Window } from "../../dist/src/index.js";
import { liveView } from "../../dist/src/live/index.js";

const schema = { id: "int", symbol: "string", t: "int", price: "double" };
const w = Window.partitionBy("symbol").orderBy("t");
const query = (trades) =>
  trades.withColumns({
    total: col("price").sum().over(w),
    average: col("price").avg().over(w.rowsBetween(-19, 0)),
    low: col("price").min().over(w.rowsBetween(-49, 0)),
  });

function mullionOn(rows) {
  const view = liveView({ schema, key: ["id"] }, query);
  view.upsert(rows);
  const columnOf = (name) => [name, view.rows().map((row) => row[name])];
  return { upsert: view.upsert, columns: () => Object.fromEntries(["id", "total", "average", "low"].map(columnOf)) };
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
    // An update is only queued. Reading a row waits until it is applied.
    async upsert(changed) {
      await table.update(changed);
      await view.to_columns({ start_row: 0, end_row: 1 });
    },
    columns: () => view.to_columns(),
  };
}

let engine;
const commands = {
  async load(rows) {
    engine = await { mullion: mullionOn, perspective: perspectiveOn }[process.argv[2]](rows);
  },
  async timeUpsert(rows) {
    const start = performance.now();
    await engine.upsert(rows);
    return performance.now() - start;
  },
  columns: () => engine.columns(),
};
process.on("message", async ({ command, rows }) => process.send({ answer: await commands[command](rows) }));
