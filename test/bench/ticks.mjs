// As-of joins and bars, against DuckDB and Polars.
import pl from "nodejs-polars";
import { col, max, min, sum } from "../../dist/src/index.js";
import { duckdb, loadAs, noise, scalar, uniform } from "./data.mjs";
import { mullionSum, polarsSum } from "./engines.mjs";
import { chosen, RUNS, rowCountOr } from "./options.mjs";
import { race, within } from "./timing.mjs";

const ROWS = rowCountOr(3_000_000);
const SYMBOLS = Array.from({ length: 200 }, (_, index) => `S${index}`);
const MILLIS_APART = Math.floor((7 * 86_400_000) / ROWS);

/** No two ticks of a table have one time, so ties cannot make the engines differ. */
async function loadTicks(name, price, salt, isSorted) {
  const { frame, path } = await loadAs(
    name,
    `select 'S' || ${noise("i", salt)} % ${SYMBOLS.length} as symbol,
       make_timestamp(1700000000000000 + 1000 * (i * ${MILLIS_APART} + (${noise("i", salt + 1)} % ${MILLIS_APART})::bigint)) as t,
       100 * ${uniform("i", salt + 2)} as ${price}, (1 + ${noise("i", salt + 3)} % 100)::integer as ${price}_size
     from range(${ROWS}) ticks(i) order by ${isSorted ? "i" : noise("i", salt + 4)}`,
  );
  await duckdb.run(
    `create or replace table coded_${name} as select * replace (symbol::symbols as symbol) from ${name}`,
  );
  const plain = pl.readParquet(path).rechunk();
  return { frame, polars: [plain, plain.withColumns(pl.col("symbol").cast(pl.Categorical))] };
}

const asOfJoin = {
  mullion: (trades, quotes) =>
    trades.asOfJoin(quotes, { on: "t", by: ["symbol"] }).withColumn("y", col("price").mul(col("bid"))),
  duckdb: ["select price * bid as y from PREFIX_trades asof left join PREFIX_quotes using (symbol, t)"],
  polars: (trades, quotes) =>
    trades
      .joinAsof(quotes, { on: "t", by: "symbol", checkSortedness: false })
      .select(pl.col("price").mul(pl.col("bid")).alias("y")),
};

const BAR = "open + 2 * high + 3 * low + 4 * close + volume";
const barValue = (column) =>
  column("open")
    .add(column("high").mul(2))
    .add(column("low").mul(3))
    .add(column("close").mul(4))
    .add(column("volume"))
    .alias("y");
const price = pl.col("price");
const inPolars = (open, close) => [
  open.alias("open"),
  price.max().alias("high"),
  price.min().alias("low"),
  close.alias("close"),
  pl.col("price_size").sum().alias("volume"),
];
const bars = {
  mullion: (trades) =>
    trades
      .groupBy("symbol", col("t").timeBucket({ minutes: 5 }).alias("bar"))
      .agg({
        open: col("price").minBy("t"),
        high: max("price"),
        low: min("price"),
        close: col("price").maxBy("t"),
        volume: sum("price_size"),
      })
      .select(barValue(col)),
  duckdb: [
    `select ${BAR} as y from (select arg_min(price, t) as open, max(price) as high, min(price) as low,
       arg_max(price, t) as close, sum(price_size) as volume from PREFIX_trades group by symbol, time_bucket(interval 5 minutes, t))`,
  ],
  polars: (trades) =>
    trades
      .groupBy([pl.col("symbol"), pl.col("t").dt.truncate("5m")])
      .agg(...inPolars(price.first(), price.last()))
      .select(barValue(pl.col)),
};

const CASES = {
  "as-of join, shuffled": [asOfJoin, false],
  "5-minute bars, shuffled": [bars, false],
  "as-of join, sorted": [asOfJoin, true],
  "5-minute bars, sorted": [bars, true],
};

export async function* measureTicks() {
  await duckdb.run(`create type symbols as enum (${SYMBOLS.map((symbol) => `'${symbol}'`)})`);
  let loaded;
  for (const [name, [query, isSorted]] of chosen(CASES)) {
    if (loaded?.isSorted !== isSorted) {
      const trades = await loadTicks("trades", "price", 10, isSorted);
      loaded = { isSorted, trades, quotes: await loadTicks("quotes", "bid", 20, isSorted) };
    }
    const { trades, quotes } = loaded;
    const inOrder = (frame) => (isSorted ? frame : frame.sort("t"));
    const duckdbWays = query.duckdb.flatMap((sql) =>
      ["", "coded_"].map((prefix) => () => scalar(`select sum(y) from (${sql.replaceAll("PREFIX_", prefix)})`)),
    );
    const polarsWays = trades.polars.map(
      (frame, way) => () => polarsSum((lazy) => query.polars(inOrder(lazy), inOrder(quotes.polars[way].lazy())), frame),
    );
    const check = within(await duckdbWays[0](), 1e-9, name);
    const times = await race(
      {
        mullion: { ways: [() => mullionSum(query.mullion(trades.frame, quotes.frame))], check },
        duckdb: { ways: duckdbWays, check },
        polars: { ways: polarsWays, check },
      },
      RUNS,
    );
    yield { name, ...times, speedup: Math.min(times.duckdb, times.polars) / times.mullion };
  }
}
