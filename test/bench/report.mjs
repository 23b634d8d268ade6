import { readFileSync, writeFileSync } from "node:fs";
import { chartOf } from "./chart.mjs";

const HEADINGS = {
  main: {
    name: "Query (ms)",
    mullion: "Mullion",
    oneThread: "Mullion, 1 thread",
    duckdbPlain: "DuckDB, plain",
    polarsPlain: "Polars, plain",
    plainSpeedup: "Faster plain ÷ Mullion",
    duckdb: "DuckDB, tuned",
    polars: "Polars, tuned",
    speedup: "Faster tuned ÷ Mullion",
  },
  arquero: { name: "Query (ms)", arquero: "Arquero" },
  shapes: {
    name: "Shape (ms)",
    mullion: "Mullion",
    unoptimized: "Optimizer off",
    duckdb: "DuckDB",
    speedup: "DuckDB ÷ Mullion",
  },
  series: {
    name: "In time order (ms)",
    mullion: "Mullion",
    oneThread: "Mullion, 1 thread",
    polars: "Polars",
    speedup: "Polars ÷ Mullion",
  },
  ticks: {
    name: "3M ticks (ms)",
    mullion: "Mullion",
    duckdb: "DuckDB",
    polars: "Polars",
    speedup: "Faster peer ÷ Mullion",
  },
  everyday: { name: "Step on 1M rows (ms)", mullion: "Mullion", duckdb: "DuckDB", speedup: "DuckDB ÷ Mullion" },
  rows: { name: "Objects in and out (ms)", mullion: "Mullion", arquero: "Arquero", byHand: "Sort and loop" },
  widths: { name: "1M rows (ms)", narrow: "Frame of 10", wide: "Frame of 100,000", ratio: "Ratio" },
  scale: { name: "Query (ms)", rows3M: "3M rows", rows30M: "30M rows", ratio: "Ratio", duckdb30M: "DuckDB, 30M rows" },
  memory: { name: "Query", bytesPerRow: "Peak bytes per row, beyond input and output" },
  files: { name: "Load (ms)", mullion: "Mullion", duckdb: "DuckDB" },
  jobs: { name: "File to file (ms)", mullion: "Mullion", duckdb: "DuckDB", ratio: "Mullion ÷ DuckDB" },
  partial: { name: "20 row groups (ms)", part: "This read", whole: "The whole file", ratio: "Share" },
  live: {
    name: "View of 100,000 rows (ms)",
    mullion: "Mullion",
    perspective: "Perspective",
    speedup: "Perspective ÷ Mullion",
  },
  growth: { name: "View (ms)", small: "100,000 rows", large: "1M rows", ratio: "Ratio" },
  streams: { name: "Stream on a 96 MB heap", thousandsPerSecond: "Thousands of rows a second" },
  stalls: {
    name: "1M rows (ms)",
    stall: "Longest stall",
    worst: "In the worst run",
    own: "Without GC pauses",
    total: "Whole call",
  },
  entries: {
    name: "1M rows (ms)",
    unbundled: "`mullion` in Node",
    main: "`mullion`, bundled",
    core: "`mullion/core`, bundled",
  },
};
export const SECTION_NAMES = Object.keys(HEADINGS);

function cellOf(key, value) {
  if (typeof value !== "number") return value ?? "";
  const isRatio = /speedup|ratio/i.test(key);
  const digits = value < 1 ? value.toPrecision(2) : value.toFixed(isRatio || value < 10 ? 1 : 0);
  return isRatio ? `${digits}×` : digits;
}

const NAME_WIDTH = 42;

/** Rows are printed as they come, so each column's width is set by its heading. */
function aligned(section, cellFor) {
  const cells = Object.entries(HEADINGS[section]).map(([key, heading]) =>
    key === "name" ? cellFor(key).padEnd(NAME_WIDTH) : cellFor(key).padStart(heading.length),
  );
  return `| ${cells.join(" | ")} |`;
}

export function headOf(section) {
  const headings = HEADINGS[section];
  const ruleOf = (key) => (key === "name" ? "-".repeat(NAME_WIDTH) : ":".padStart(headings[key].length, "-"));
  return `${aligned(section, (key) => headings[key])}\n${aligned(section, ruleOf)}`;
}

export const lineOf = (section, row) => aligned(section, (key) => cellOf(key, row[key]));
const tableOf = (section, rows) => [headOf(section), ...rows.map((row) => lineOf(section, row))].join("\n");

const docs = (name) => new URL(`../../docs/${name}`, import.meta.url);

export function writeDocs(results) {
  let page = readFileSync(docs("performance.md"), "utf8");
  for (const [section, rows] of Object.entries(results)) {
    page = page.replace(
      new RegExp(`(<!-- bench:${section} -->\\n)(\\n*(\\|.*\\n)+)?`),
      (_, marker) => `${marker}\n${tableOf(section, rows)}\n`,
    );
  }
  writeFileSync(docs("performance.md"), page);
  if (results.main) writeFileSync(docs("performance.svg"), chartOf(results.main.filter((row) => row.mullion)));
}
