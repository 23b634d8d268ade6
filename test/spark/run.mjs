// `npm run test:spark`: one server for the whole suite, then one with two executor processes.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { startSpark } from "./server.mjs";

const CASES = "../shared/checks/cases.mjs";
const SERIES = "../shared/checks/series.mjs";
const FUNCTIONS = "../shared/checks/functions.mjs";
const EXECUTORS = "test/spark/executors.spark.ts";

async function node(args, url, stdout = "inherit") {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, SPARK_URL: url },
    stdio: ["ignore", stdout, "inherit"],
  });
  let output = "";
  child.stdout?.on("data", (text) => {
    output += text;
  });
  const [code] = await once(child, "close");
  return { passed: code === 0, output };
}

const vitest = async (url, ...args) =>
  (await node(["node_modules/vitest/vitest.mjs", "run", "--config", "test/spark/vitest.config.ts", ...args], url))
    .passed;

/** Published results of Spark and DuckDB. Spark has no EXCLUDE, and that refusal is the only failure allowed. */
async function publishedCases(url) {
  if (!existsSync(CASES)) return true;
  const { output } = await node([CASES, `--spark=${url}`], url, "pipe");
  const [, passed = 0, failed] = /^(\d+) passed, (\d+) failed$/m.exec(output) ?? [];
  const refused = output.match(/^FAIL \S+: \w+\(\) over a frame with EXCLUDE .*cannot run on Spark\./gm)?.length ?? 0;
  const isClean = Number(passed) > 0 && Number(failed) === refused;
  console.log(isClean ? `Published cases: ${passed} passed, ${refused} refused for EXCLUDE` : output);
  return isClean;
}

const passesIfPresent = async (check, url) => !existsSync(check) || (await node([check, `--spark=${url}`], url)).passed;

async function withSpark(master, settings, run) {
  const { url, stop } = await startSpark(master, settings);
  try {
    return await run(url);
  } finally {
    await stop();
  }
}

// Exiting runs the hook that stops the server.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

// The server then ends a stream after each megabyte, as it otherwise does every two minutes.
const shortStreams = { "spark.connect.execute.reattachable.senderMaxStreamSize": "1m" };
const results = [
  ...(await withSpark("local[2]", shortStreams, async (url) => [
    await vitest(url, "--exclude", EXECUTORS),
    await publishedCases(url),
    await passesIfPresent(SERIES, url),
    await passesIfPresent(FUNCTIONS, url),
  ])),
  await withSpark("local-cluster[2,1,1024]", {}, (url) => vitest(url, EXECUTORS)),
];
process.exit(results.every(Boolean) ? 0 : 1);
