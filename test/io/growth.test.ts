// The readers grow their arrays between two steps, once those are large. No row may be lost or changed on the way.
import { gzipSync } from "node:zlib";
import { fromColumns, readArrow, readCsv, readJson } from "mullion";
import { expect, test } from "vitest";

const n = Array.from({ length: 140_000 }, (_, row) => row);
// Every third text repeats a much earlier one, so it must be found again after the table has grown.
const text = n.map((row) => `é${(row % 3 === 0 ? row >> 4 : row).toString(36)}`);
const csv = `n,text\n${n.map((row) => `${row},${text[row]}\n`).join("")}`;
const json = n.map((row) => `${JSON.stringify({ n: row, text: text[row] })}\n`).join("");

test.for([
  ["CSV", () => readCsv(new Blob([csv]))],
  ["gzipped CSV", () => readCsv(new Blob([gzipSync(csv)]))],
  ["gzipped JSON", () => readJson(new Blob([gzipSync(json)]))],
  ["Arrow", async () => readArrow(await fromColumns({ n, text }).toArrow())],
])("%s with many distinct texts", async ([, read]) => {
  const frame = await read();
  const columns = await frame.toColumns();
  expect(columns.n).toHaveLength(n.length);
  expect(n.filter((row) => columns.n[row] !== row || columns.text[row] !== text[row])).toEqual([]);
  expect(await frame.select("text").distinct().count()).toBe(new Set(text).size);
});
