// Mullion against real DuckDB on generated windows. `duckdb-sql.ts` lists the known differences in meaning.
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import fc from "fast-check";
import { fromColumns } from "mullion";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Builder, buildFrame, type Untyped } from "../property/build.js";
import { explaining } from "../property/compare.js";
import { FRAME_FUNCTIONS, ORDER_FUNCTIONS } from "../property/generators/calls.js";
import { independentWindows, windowsIn } from "../property/generators/queries.js";
import { forAll, TIMEOUT } from "../property/seeded.js";
import type { Call } from "../reference/query.js";
import { USER_FUNCTIONS } from "../reference/user-functions.js";
import { column } from "../reference/verbs.js";
import { callSql, tableSql } from "./duckdb-sql.js";

const NOT_IN_DUCKDB = [...USER_FUNCTIONS, "diff", "pctChange", "fillForward", "fillBackward", "ewm", "sessionId"];
const STATISTICS = "stddev stddevPop variance varPop skewness kurtosis corr covarSamp covarPop median percentile".split(
  " ",
);
const LEFT_OUT = [
  ...NOT_IN_DUCKDB,
  ..."errors extremes nesting mixedTypes oddNames lists timeZones microseconds fractionalOffsets".split(" "),
];

let instance: DuckDBInstance;
let duckdb: DuckDBConnection;

beforeAll(async () => {
  instance = await DuckDBInstance.create(":memory:", { threads: "1" });
  duckdb = await instance.connect();
});

afterAll(() => {
  duckdb.closeSync();
  instance.closeSync();
});

/** `tolerance` is absolute for small numbers, and relative for large ones. */
function isSame(ours: unknown, theirs: unknown, tolerance: number): boolean {
  if (ours === null || theirs === null) return ours === theirs;
  if (Array.isArray(ours) && Array.isArray(theirs)) {
    return ours.length === theirs.length && ours.every((item, at) => isSame(item, theirs[at], tolerance));
  }
  if (typeof ours === "string" || typeof ours === "boolean") return ours === theirs;
  const [a, b] = [Number(ours), Number(theirs)];
  return a === b || Object.is(a, b) || Math.abs(a - b) <= tolerance * Math.max(1, Math.min(Math.abs(a), Math.abs(b)));
}

function toleranceOf(name: string, { fn }: Call, word: string): number {
  if (fn === "avg" && word.startsWith("decimal")) return 1e-4;
  return name.startsWith("~") ? 1e-7 : 0;
}

/** `source` is DuckDB's copy of the frame's table. */
async function compare(frame: Untyped, name: string, call: Call, source: string): Promise<void> {
  const sql = `SELECT ${callSql(call)} FROM ${source} ORDER BY position`;
  const ours: unknown[] = (await frame.toColumns())[name];
  const [theirs] = (await duckdb.runAndReadAll(sql)).getColumnsJS();
  const tolerance = toleranceOf(name, call, frame.schema[name]);
  expect(ours.length).toBe(theirs.length);
  const row = ours.findIndex((value, at) => !isSame(value, theirs[at], tolerance));
  if (row >= 0)
    throw new Error(`Row ${row} is ${fc.stringify(ours[row])}, not ${fc.stringify(theirs[row])}, in ${sql}`);
}

test.for([
  ["finite numbers", ["nonFinite"]],
  ["NaN and infinities", STATISTICS],
] as const)("windows over %s give DuckDB's answers", TIMEOUT, async ([, leftOut]) => {
  const without = [...LEFT_OUT, ...leftOut];
  const compared = new Set<string>();
  await forAll(independentWindows({ without, mostRows: 24 }), { runs: 60, salt: leftOut.length }, async (query) => {
    fc.pre(query.table[0].values.length > 0);
    for (const [name, call] of windowsIn(query).filter(([, candidate]) => callSql(candidate))) {
      await explaining(query, () => compare(buildFrame(query), name, call, tableSql(query.table)));
      compared.add(call.fn);
    }
  });
  const expected = [...FRAME_FUNCTIONS, ...ORDER_FUNCTIONS].filter((fn) => !without.includes(fn));
  expect(expected.filter((fn) => !compared.has(fn))).toEqual([]);
});

// The reference is too slow for a table that passes the engine's real thresholds.
describe("on 300,000 rows, most of them in one partition", TIMEOUT, () => {
  let large: Untyped;

  beforeAll(async () => {
    await duckdb.run(`CREATE TABLE large AS SELECT i AS position,
      CASE WHEN hash(i, 1) % 10 > 0 THEN 0 ELSE hash(i, 2) % 3000 END::integer AS g,
      nullif(hash(i, 3) % 50000, 7)::integer AS k, 'customer ' || hash(i, 4) % 90000 AS s,
      CASE WHEN hash(i, 5) % 9 > 0 THEN exp((hash(i, 6) % 100000) / 5000) END AS x FROM range(300000) t(i)`);
    large = fromColumns(
      (await duckdb.runAndReadAll("SELECT g, k, s, x FROM large ORDER BY position")).getColumnsObjectJS(),
    );
  });

  test.for([
    ["rowNumber", [], "s", undefined],
    ["rank", [], "x", undefined],
    ["sum", ["k"], "x", { unit: "rows", start: -99, end: 0 }],
    ["max", ["x"], "k", { unit: "range", start: -500, end: 20 }],
    ["median", ["x"], "k", { unit: "rows", start: -2000, end: 2000 }],
    ["countDistinct", ["k"], "s", { unit: "groups", start: -900, end: 0 }],
  ] as const)("%s gives DuckDB's answers", async ([fn, args, key, frame]) => {
    const orderBy = [{ key: column(key), descending: key === "x", nullsFirst: true }];
    const call: Call = {
      kind: "call",
      fn,
      args: args.map(column),
      window: { partitionBy: [column("g")], orderBy, frame },
    };
    const name = fn === "median" ? "~y" : "y";
    await compare(large.select(new Builder().expression(call).alias(name)), name, call, "large");
  });
});
