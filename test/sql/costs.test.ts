// Which cases explain() calls slow. scaling.mjs measures that the others are not.
import { col, Window } from "mullion";
import { expect, test } from "vitest";
import type { Untyped } from "../property/build.js";
import { FRAMED, framesOf, ORDERED, tableOf } from "./matrix.mjs";

const table: Untyped = tableOf(0);
const frames: Untyped = framesOf(10_000);
const notesOf = (frame: Untyped, engine?: string): string[] =>
  frame.explain({ engine, format: "json" }).notes.filter((note: string) => note.includes("rows × frame size"));

function slowIn(engine: string, window: Untyped, calls: object = FRAMED): string {
  const slow = Object.entries(calls).filter(([, call]) => notesOf(table.withColumn("y", call.over(window)), engine)[0]);
  return slow.map(([name]) => name).join(" ");
}

const LISTS = "collectList collectSet";

test.each([
  ["duckdb", "whole", `${LISTS} joined`],
  ["duckdb", "default", `${LISTS} joined`],
  ["duckdb", "to the end", `${LISTS} joined`],
  ["duckdb", "groups", `skewness kurtosis ${LISTS} mode joined`],
  ["postgres", "whole", `${LISTS} joined`],
  ["postgres", "range to the end", `${LISTS} median medianOfFew percentile joined`],
  ["spark", "whole", `${LISTS} product joined`],
  ["spark", "to the end", `${LISTS} median medianOfFew percentile product joined`],
  ["spark", "rows", Object.keys(FRAMED).join(" ")],
  ["spark", "narrow", ""],
])("on %s, the slow functions in the frame %s", (engine, frame, slow) => {
  expect(slowIn(engine, frames[frame])).toBe(slow);
});

test.each(["duckdb", "spark"])("no function without a frame is slow on %s", (engine) => {
  expect(slowIn(engine, Window.orderBy("k"), ORDERED)).toBe("");
});

test("a note names the engine and its columns, on either side of a join, and only if an engine is asked about", () => {
  const peaks = table.select("i", col("x").max().over(frames.rows).alias("peak"));
  const joined = table.withColumn("low", col("x").min().over(frames.range)).join(peaks, { on: ["i"] });
  expect(notesOf(joined, "postgres")).toEqual([expect.stringMatching(/^low, peak: PostgreSQL goes through/)]);
  expect([notesOf(joined, "duckdb"), notesOf(joined)]).toEqual([[], []]);
  expect(() => notesOf(joined, "postgress")).toThrow(/Did you mean "postgres"/);
});
