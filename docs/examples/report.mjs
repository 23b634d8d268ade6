// npm start [-- FILE.csv] [--by COLUMN] [--order COLUMN] [--value COLUMN]
// Prints a window report and its plan. Without a file it reads NOAA's daily weather for two cities, from vega-datasets.
import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { col, lit, MullionError, rank, readCsv, Window } from "mullion";

const WEATHER = new URL("../../node_modules/vega-datasets/data/weather.csv", import.meta.url);
const USAGE = "Usage: npm start [-- FILE.csv] [--by COLUMN] [--order COLUMN] [--value COLUMN]";

/** Text to group by, a date to order by and a number to add up, where the file has them. */
function guessColumns(schema) {
  const ofType = (pattern) => Object.keys(schema).filter((name) => pattern.test(schema[name]));
  const numbers = ofType(/^(int|bigint|double|decimal)/);
  const isLabel = (name) => /(^|[\W_])(id|code|zip|year|no)$/i.test(name);
  return {
    by: ofType(/^string/)[0],
    order: ofType(/^(date|timestamp)/)[0],
    value: numbers.find((name) => !isLabel(name)) ?? numbers[0],
  };
}

async function report(file, chosen) {
  // npm runs scripts in the package's folder, but the path is from the user's.
  const data = await readCsv(file ? resolve(process.env.INIT_CWD ?? ".", file) : WEATHER);
  const { by, order, value } = { ...guessColumns(data.schema), ...chosen };
  if (value === undefined)
    throw new MullionError("INVALID_ARGUMENT", `The file has no column of numbers to report on. ${USAGE}`);

  const group = by === undefined ? Window.partitionBy() : Window.partitionBy(by);
  const w = group.orderBy(order ?? lit(0));
  const x = col(value);
  const result = data
    .select(...new Set([by, order, value].filter((name) => name !== undefined)))
    .withColumn("running", x.sum().over(w.rowsBetween(Window.unboundedPreceding, 0)))
    .withColumn("avg7", x.avg().over(w.rowsBetween(-6, 0)))
    .withColumn("previous", x.lag().over(w))
    .withColumn("rank", rank().over(group.orderBy(x.desc())))
    .withColumns({ running: col("running").round(2), avg7: col("avg7").round(2) });

  console.log(
    `${value} by ${by ?? "nothing"}, in order of ${order ?? "the file"}. Choose others with --value, --by and --order.\n`,
  );
  await result.show(12);
  console.log(`\n${result.explain()}`);
}

try {
  const text = { type: "string" };
  const { values, positionals } = parseArgs({
    options: { by: text, order: text, value: text },
    allowPositionals: true,
  });
  await report(positionals[0], values);
} catch (error) {
  if (!(error instanceof MullionError || error.code?.startsWith("ERR_PARSE_ARGS"))) throw error;
  console.error(error instanceof MullionError ? error.message : `${error.message}\n${USAGE}`);
  process.exitCode = 1;
}
