// Rows that are already in time order, against Polars. Polars takes that order on trust, and sorts nothing.
import pl from "nodejs-polars";
import { col, Window } from "../../dist/src/index.js";
import { FLIGHTS_IN_FILE_ORDER, loadAs, scalar, uniform } from "./data.mjs";
import { mullionSum, polarsFrames, polarsSum } from "./engines.mjs";
import { chosen, RUNS, rowCountOr } from "./options.mjs";
import { adding, lastRows, MAIN_QUERIES, rolling } from "./queries.mjs";
import { race, within } from "./timing.mjs";

/** A random walk, read at gaps of 1 ms to 2 s. So a span of n seconds holds about n rows. */
const WALK = `
  select make_timestamp(1700000000000000 + 1000 * (sum(1 + hash(i) % 1999) over w)::bigint) as t,
    1000 + sum(${uniform("i", 1)} - 0.5) over w as x
  from range(${rowCountOr(10_000_000)}) steps(i) window w as (rows unbounded preceding)`;

const x = col("x");
const byTime = Window.orderBy("t");
const selecting = (expression) => (frame) => frame.select(expression.alias("y"));
const onWalk = (mullion, polars) => ({ data: WALK, mullion: adding(mullion), polars });
const forEachWidth = (makeCase) => [100, 10_000].map((width) => makeCase(width, width.toLocaleString("en")));

const movingCases = (name, fn, polarsMethod, sqlName) =>
  forEachWidth((width, label) => [
    `${name} of ${label} rows`,
    {
      ...onWalk(x[fn]().over(byTime.rowsBetween(1 - width, 0)), selecting(pl.col("x")[polarsMethod](rolling(width)))),
      sql: sqlName && `select sum(y) from (select ${sqlName}(x) over (order by t ${lastRows(width)}) as y from t)`,
    },
  ]);
const onFlights = (name, build) => [
  `flights in file order: ${name}`,
  {
    data: FLIGHTS_IN_FILE_ORDER,
    mullion: MAIN_QUERIES[name].mullion,
    polars: selecting(build(pl.col("delay")).over("origin")),
  },
];

const SERIES = Object.fromEntries([
  ...movingCases("mean", "avg", "rollingMean"),
  ...movingCases("min", "min", "rollingMin"),
  ...movingCases("stddev", "stddev", "rollingStd", "stddev"),
  ...movingCases("median", "median", "rollingMedian"),
  ["running sum", onWalk(x.sum().over(byTime.rowsBetween(-Infinity, 0)), selecting(pl.col("x").cumSum()))],
  ["ewm", onWalk(x.ewm({ alpha: 0.1 }).over(byTime), selecting(pl.col("x").ewmMean({ alpha: 0.1, adjust: false })))],
  ...forEachWidth((seconds, label) => [
    `RANGE mean of ${label} seconds`,
    onWalk(x.avg().over(byTime.rangeBetween({ seconds: -seconds }, 0)), (frame) =>
      frame
        .groupByRolling({ indexColumn: "t", period: `${seconds}s`, closed: "both" })
        .agg(pl.col("x").mean().alias("y")),
    ),
  ]),
  onFlights("running sum", (delay) => delay.cast(pl.Int64).cumSum()),
  onFlights("100-row average", (delay) => delay.rollingMean(rolling(100))),
  onFlights("1,000-row maximum", (delay) => delay.rollingMax(rolling(1000))),
]);

export async function* measureSeries() {
  let loaded;
  for (const [name, { data, mullion, polars, sql }] of chosen(SERIES)) {
    if (loaded?.data !== data) {
      const { frame, path } = await loadAs("t", data);
      loaded = { data, frame, inPolars: polarsFrames(path) };
    }
    const ways = loaded.inPolars.map((frame) => () => polarsSum(polars, frame));
    // Polars sees tied rows in Mullion's order, so its sum serves as the answer. But its stddev drifts in the eighth
    // digit over a long series, so there the answer is DuckDB's.
    const [want, judge] = sql ? [await scalar(sql), "DuckDB"] : [await ways[0](), "Polars"];
    const check = within(want, 1e-9, name, judge);
    const ours = (options) => ({ ways: [() => mullionSum(mullion(loaded.frame), options)], check });
    const theirs = { ways, check: sql ? within(want, 1e-6, name) : check };
    const times = await race({ mullion: ours({}), oneThread: ours({ threads: 1 }), polars: theirs }, RUNS);
    yield { name, ...times, speedup: times.polars / times.mullion };
  }
}
