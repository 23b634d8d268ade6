// Usage: stream.mjs ROWS PIECE. Streams a running sum over 8 symbols and checks every result. The time includes making the rows.
import { col, Window } from "../../dist/src/index.js";
import { streamRows } from "../../dist/src/live/index.js";

const [rows, piece] = process.argv.slice(2).map(Number);
const SYMBOLS = Array.from({ length: 8 }, (_, index) => `S${index}`);

async function* feed() {
  for (let t = 0; t < rows; ) {
    const trades = [];
    for (const end = Math.min(t + piece, rows); t < end; t++)
      trades.push({ symbol: SYMBOLS[t % 8], t, price: (t % 1000) / 4 });
    yield piece === 1 ? trades[0] : trades;
  }
}

const options = { schema: { symbol: "string", t: "int", price: "double" }, time: "t" };
const query = (trades) =>
  trades.withColumn("total", col("price").sum().over(Window.partitionBy("symbol").orderBy("t")));
const totals = new Float64Array(8);
let count = 0;
const start = performance.now();
for await (const { t, price, total } of streamRows(feed(), options, query)) {
  totals[t % 8] += price;
  if (total !== totals[t % 8]) throw new Error(`Row ${t} has ${total}, want ${totals[t % 8]}.`);
  count++;
}
if (count !== rows) throw new Error(`Got ${count} rows, want ${rows}.`);
console.log(JSON.stringify({ thousandsPerSecond: rows / (performance.now() - start) }));
