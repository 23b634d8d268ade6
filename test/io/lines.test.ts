// The loops that write CSV and JSON must spell each value as the formatters do.
import { expect, test } from "vitest";
import { parseSchema } from "../../plan/types.js";
import { toCell } from "../../plan/values/convert.js";
import { formatterOf, nullTextOf } from "../../src/io/text/styles.js";
import { built, dice, onThreads, writtenBy } from "./built.js";

const { below, pick } = dice(7);
const SIGNS = [...'ab1 ,;|\t\n\r"\\=+-@.é語😀\u00a0\u3000\ufeff\u2028＝\0\x7f', "NA"];
const anyBits = () =>
  new Float64Array(
    Int32Array.of(below(2 ** 31) * 2 + below(2), (((995 + below(85)) << 20) + below(2 ** 20)) | (below(2) << 31))
      .buffer,
  )[0];
const MAKERS = {
  i: ["int?", () => pick([below(100) - 50, below(2 ** 31) * 4_000_000, 1 - 2 ** 53])],
  big: ["bigint?", () => pick([BigInt(below(9)), -(2n ** 63n), 2n ** 63n - 1n])],
  x: [
    "double?",
    () =>
      pick([
        anyBits(),
        anyBits(),
        below(1e6) / 100,
        2 ** (below(90) - 30),
        Number(`1e${below(30) - 9}`),
        0,
        -0,
        Number.NaN,
        -Infinity,
        5e-324,
      ]),
  ],
  m: ["decimal(12,3)?", () => (below(2e6) - 1e6) / 1000],
  tiny: ["decimal(38,37)?", () => `0.${"0".repeat(30)}${below(1e6)}`],
  wide: ["decimal(38,2)?", () => `-${below(1e9) + 1}${"0".repeat(20)}.25`],
  b: ["boolean?", () => below(2) === 0],
  d: ["date?", () => new Date((below(3_652_059) - 719_162) * 864e5)],
  t: ["timestamp?", () => new Date((below(2e9) - 1e9) * 8000 + pick([0, 999, below(1000)]))],
  far: ["timestamp?", () => new Date((below(3_652_059) - 719_162) * 864e5 + below(864e5))],
  s: ["string?", () => Array.from({ length: below(4) }, () => pick(SIGNS)).join("")],
  half: ["string?", () => pick(["a", "\ud83d", "x\ude00,"])],
  l: ["double[]?", () => [below(9), 0.5].slice(below(3))],
};
const schema = Object.fromEntries(Object.entries(MAKERS).map(([name, [type]]) => [name, type]));
const rows = Array.from({ length: 6000 }, () =>
  Object.fromEntries(Object.entries(MAKERS).map(([name, [, make]]) => [name, below(9) ? make() : null])),
);
const frame = built.fromRows(rows, { schema });

function expectedFields(style) {
  const columns = parseSchema(schema).map(({ name, type }) => {
    const format = formatterOf(style, type, name);
    return rows.map((row) => (row[name] === null ? nullTextOf(style) : format(toCell(row[name], type))).toWellFormed());
  });
  return rows.map((_, row) => columns.map((texts) => texts[row]));
}

test.each([
  {},
  { delimiter: ";", decimal: "," },
  { decimal: "," },
  { delimiter: "-", nullValue: "NA" },
  { delimiter: "\t", escapeFormulas: false },
])("CSV with %o", async (options) => {
  const style = { format: "csv", delimiter: ",", decimal: ".", nullValue: "", escapeFormulas: true, ...options };
  const text = await onThreads(() => writtenBy((target) => frame.writeCsv(target, { ...options, header: false })));
  const expected = expectedFields(style).map((fields) => `${fields.join(style.delimiter)}\n`);
  expect(text.toString().split("\n")).toEqual(expected.join("").split("\n"));
});

test("JSON", async () => {
  const text = await onThreads(() => writtenBy((target) => frame.writeJson(target, { format: "array" })));
  const names = Object.keys(schema);
  const records = expectedFields({ format: "json" }).map(
    (fields) => `{${fields.map((field, at) => `"${names[at]}":${field}`)}}`,
  );
  expect(text.toString().split("\n")).toEqual(`[\n${records.join(",\n")}\n]\n`.split("\n"));
});

test("doubles have the digits that JavaScript gives them", async () => {
  const x = Float64Array.from({ length: 100_000 }, anyBits);
  const text = await writtenBy((target) => built.fromColumns({ x }).writeCsv(target, { header: false }));
  const wrong = text
    .toString()
    .trim()
    .split("\n")
    .filter((line, row) => line.replace(/\.0$/, "") !== String(x[row]));
  expect(wrong).toEqual([]);
});

test("microseconds are written only where there are some", async () => {
  const text = "1969-12-31T23:59:59.999999Z\n2024-02-29T00:00:00.001Z\n2024-03-01T12:00:00.000010Z\n";
  const read = await built.readCsv(Buffer.from(`t\n${text}`));
  expect(String(await writtenBy((target) => read.writeCsv(target, { header: false })))).toBe(text);
});

test("long strings that repeat are written in batches of bounded size", async () => {
  const long = built.fromColumns({ s: new Array(80).fill("x".repeat(500_000)) });
  const sizes: number[] = [];
  await long.writeCsv(new WritableStream({ write: (part) => void sizes.push(part.length) }), { header: false });
  expect(sizes.reduce((a, b) => a + b)).toBe(80 * 500_001);
  expect(Math.max(...sizes)).toBeLessThan(2 ** 24);
});
