import { fromColumns, fromRows } from "mullion";
import { expect, it, vi } from "vitest";
import { sales } from "./fixtures.js";

const lines = (...texts) => texts.join("\n");
const cellOf = async (text, options) => (await fromRows([{ s: text }]).showString(options)).split("\n")[3];

it("aligns right, and ends in a line break when nothing is left out", async () => {
  expect(await sales.limit(2).showString()).toBe(
    lines(
      "+-----+----------+-----+----+",
      "|store|       day|sales| tip|",
      "+-----+----------+-----+----+",
      "|    A|2024-01-01|   10| 1.0|",
      "|    B|2024-01-01|    5|NULL|",
      "+-----+----------+-----+----+",
      "",
    ),
  );
});

it("says when there are more rows", async () => {
  const x = fromColumns({ x: Array.from({ length: 21 }, (_, index) => index) });
  expect(await x.showString(1)).toBe(lines("+---+", "|  x|", "+---+", "|  0|", "+---+", "only showing top 1 row"));
  expect(await x.showString(0)).toBe(lines("+---+", "|  x|", "+---+", "+---+", "only showing top 0 rows"));
  expect(await x.showString()).toMatch(/only showing top 20 rows$/);
  for (const n of [21, Infinity]) expect(await x.showString(n)).not.toContain("only");
});

it("cuts cells, never names", async () => {
  expect(await cellOf("x".repeat(20))).toBe(`|${"x".repeat(20)}|`);
  expect(await cellOf("x".repeat(21))).toBe(`|${"x".repeat(17)}...|`);
  expect(await cellOf("abcdef", { truncate: 4 })).toBe("|a...|");
  expect(await cellOf("abcdef", { truncate: 3 })).toBe("|abc|");
  expect(await cellOf("ab😀d", { truncate: 3 })).toBe("|ab?|");
  expect(await fromRows([{ longName: 1 }]).showString(1, { truncate: 2 })).toContain("|longName|");
});

it("aligns left when it cuts nothing", async () => {
  for (const options of [false, { truncate: false }, { truncate: 0 }]) {
    expect(await fromRows([{ s: "a" }]).showString(1, options)).toContain("|s  |\n+---+\n|a  |");
  }
});

it("counts wide characters twice", async () => {
  expect(await fromColumns({ 名: ["東京都", "a"] }).showString()).toBe(
    lines("+------+", "|    名|", "+------+", "|東京都|", "|     a|", "+------+", ""),
  );
});

it("escapes control characters before it measures", async () => {
  expect(await cellOf("\n\r\t\f\b\v\x07\\")).toBe("|\\n\\r\\t\\f\\b\\v\\a\\|");
  expect(await fromRows([{ "a\nb": 1 }]).showString()).toContain("|a\\nb|\n+----+\n|   1|");
});

it("spells values as Spark does", async () => {
  const row = { d: 1e7, m: 1.5, t: new Date("2024-01-01T08:00:00.250Z"), l: [1, 2], b: true };
  const frame = fromRows([row], {
    schema: { d: "double", m: "decimal(4,2)", t: "timestamp", l: "int[]", b: "boolean" },
  });
  expect(await frame.showString(1, false)).toContain("|1.0E7|1.50|2024-01-01 08:00:00.25|[1, 2]|true|");
});

it("prints a record at a time when vertical", async () => {
  expect(await sales.select("store", "tip").showString(1, { vertical: true })).toBe(
    lines("-RECORD 0----", " store | A   ", " tip   | 1.0 ", "only showing top 1 row"),
  );
  expect(await sales.limit(0).showString({ vertical: true })).toBe("(0 rows)");
});

it("show() prints that string", async () => {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await sales.show(2, { optimize: false });
  expect(log.mock.calls).toEqual([[await sales.showString(2)]]);
  log.mockRestore();
});
