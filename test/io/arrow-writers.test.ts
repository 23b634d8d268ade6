import { readFileSync } from "node:fs";
import * as flechette from "@uwdata/flechette";
import { col, fromRows, MullionError, readArrow } from "mullion";
import { describe, expect, test } from "vitest";
import { Flatbuffer } from "../../src/io/arrow/flatbuffer.js";
import { expectRefusal, fixture, notesOf } from "./support.js";

const collecting = async (frame, name: string) => frame.select(name).collect();

test("Polars' categories are read, though its file has them after the rows and beside an Int128", async () => {
  const frame = await readArrow(fixture("polars.arrow"));
  expect(await frame.drop("wide").toColumns()).toEqual({ v: ["b", null, "a"], tags: [["x"], [], ["y", "x"]] });
  await expectRefusal(collecting(frame, "wide"), "UNSUPPORTED", /"wide".*Int128/);
});

describe.each(["pyarrow-old.arrows", "pyarrow-old.arrow"])("%s, in the framing from before Arrow 0.15", (name) => {
  test("gives the columns that can be read", async () => {
    const frame = await readArrow(fixture(name));
    for (const optimize of [true, false]) {
      expect(await frame.filter(col("v").gt(1)).select("v").collect({ optimize })).toEqual([{ v: 2 }]);
    }
    expect(await notesOf(readArrow, fixture(name))).toEqual([]);
  });

  test.each([
    ["gaps", "UNSUPPORTED", /"gaps", row 1.*list with a null/],
    ["hundreds", "UNSUPPORTED", /"hundreds".*Decimal\(5,-2\)/],
    ["far", "INVALID_VALUE", /"far", row 0.*outside the years/],
    ["either", "UNSUPPORTED", /"either".*Union/],
  ])("refuses the column %s when it is used", async (column, code, message) => {
    const frame = await readArrow(fixture(name));
    await expectRefusal(collecting(frame, column), code, message);
    expect(() => frame.filter(col(column).isNull())).toThrow(/cannot be read/);
  });
});

test.each([
  ["big-endian", markBigEndian, /big-endian/],
  [
    "of a later type",
    (data, schema) => data.view.setUint8(data.slot(data.tables(schema, 1)[0], 2), 99),
    /"v".*type 99/,
  ],
])("a stream that is %s is unsupported, not damaged", async (_, change, message) => {
  const data = new Flatbuffer(await fromRows([{ v: 1 }]).toArrow());
  change(data, data.child(data.follow(8), 2));
  await expectRefusal(readArrow(data.bytes), "UNSUPPORTED", message);
});

/** Writers leave out a little-endian mark, so the slot is pointed at a 1 that is there: the number of fields. */
function markBigEndian(data: Flatbuffer, schema: number) {
  const offsets = schema - data.view.getInt32(schema, true);
  data.view.setInt16(offsets + 4, data.child(schema, 1) - schema, true);
}

test("a second stream in the same file is not dropped", async () => {
  const stream = await fromRows([{ v: 1 }]).toArrow();
  await expectRefusal(readArrow(Buffer.concat([stream, stream])), "UNSUPPORTED", /several streams/);
});

test("whichever count or offset is damaged, the read ends at once and leaves Flechette as it was", async () => {
  const { cache } = flechette.Column.prototype;
  const bytes = readFileSync(fixture("polars.arrow"));
  const outcomes = new Set<string>();
  for (let at = 3; at < bytes.length; at += 4) {
    const error = await readArrow(bytes.with(at, 0x10)).then(
      () => undefined,
      (thrown) => thrown,
    );
    outcomes.add(error === undefined ? "read" : error instanceof MullionError ? "refused" : String(error));
  }
  expect([...outcomes].sort()).toEqual(["read", "refused"]);
  expect(flechette.Column.prototype.cache).toBe(cache);
});
