import { col, readJson } from "mullion";
import { expect, test } from "vitest";
import { bytesOf, columnV, csv, expectRefusal, utc } from "./support.js";

const json = (content: string, options) => readJson(bytesOf(content), options);
const asJson = (cells: string[], options) => json(cells.map((cell) => `{"v":${cell}}`).join("\n"), options);
const asCsv = (cells: string[], options) => csv(`v\n${cells.join("\n")}`, options);

test.each([
  ["epochSeconds", "timestamp", ["1705307400", "0", "-1"], ["2024-01-15T08:30", "1970-01-01", "1969-12-31T23:59:59"]],
  ["epochSeconds", "timestamp", ["1705307400.25", "1.7053074e9"], ["2024-01-15T08:30:00.250", "2024-01-15T08:30"]],
  ["epochSeconds", "timestamp", ["-0.5", "1.234"], ["1969-12-31T23:59:59.500", "1970-01-01T00:00:01.234"]],
  [
    "epochMillis",
    "timestamp",
    ["1705307400123", "253402300799999"],
    ["2024-01-15T08:30:00.123", "9999-12-31T23:59:59.999"],
  ],
  ["epochMillis", "timestamp", ['"1705307400000"', '"2024-01-16"'], ["2024-01-15T08:30", "2024-01-16"]],
  ["epochMillis", "date", ["1705276800000", "-86400000.0"], ["2024-01-15", "1969-12-31"]],
  ["epochSeconds", "date", ["1705276800"], ["2024-01-15"]],
])("%s reads a declared %s from %j", async (dateFormat, v, cells, moments) => {
  for (const read of [asCsv, asJson]) {
    expect(await columnV(read(cells, { dateFormat, types: { v } }))).toEqual([v, moments.map(utc)]);
  }
});

test("a count keeps its microseconds, and is the same instant in every zone", async () => {
  const options = { dateFormat: "epochSeconds", types: { v: "timestamp?" }, timeZone: "Asia/Tokyo" };
  const frame = await asJson(["1705307400.123456", "1705307400", "null"], options);
  expect((await frame.select(col("v").cast("string")).toColumns()).v).toEqual([
    "2024-01-15 08:30:00.123456",
    "2024-01-15 08:30:00",
    null,
  ]);
});

test.each([
  ["epochSeconds", "timestamp", "1705307400000", /line 2.*"epochMillis"/],
  ["epochSeconds", "timestamp", "1e999999999", /line 2.*not a valid timestamp/],
  ["epochSeconds", "date", "1705307400", /line 2.*as "timestamp"/],
  [undefined, "timestamp", "1705307400", /line 2.*"epochSeconds"/],
])("%s refuses the %s %s", async (dateFormat, v, cell, message) => {
  await expectRefusal(asCsv([cell], { dateFormat, types: { v } }), "INVALID_VALUE", message);
});

test.each(["epochSeconds", "excel"])("%s leaves the columns that are not declared alone", async (dateFormat) => {
  expect(await columnV(asCsv(["45296"], { dateFormat }))).toEqual(["int", [45296]]);
  expect(await columnV(asCsv(["00420"], { dateFormat }))).toEqual(["string", ["00420"]]);
  expect(await columnV(asJson(['"45296"'], { dateFormat }))).toEqual(["string", ["45296"]]);
});

test("a count says nothing about the order of other dates", async () => {
  const dateFormat = "epochMillis";
  expect(await columnV(asCsv(["04/25/2024"], { dateFormat }))).toEqual(["date", [utc("2024-04-25")]]);
  await expectRefusal(asCsv(["03/04/2024"], { dateFormat }), "AMBIGUOUS_FILE", /day first or the month first/);
});
