// Buffers are filled here and handed to flechette whole. Its own builders go through a JavaScript value per row, and
// take decimals and timestamps as doubles.
import * as arrow from "@uwdata/flechette";
import { fail } from "../../../plan/errors.js";
import { type DataType, type Field, storableType } from "../../../plan/types.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import { sliceTable, type Table } from "../../engine/table.js";
import { buildVector } from "../../engine/vector/build.js";
import { cellAt, numbersOf, type Vector } from "../../engine/vector/vector.js";
import { encodeUtf8 } from "../bytes.js";
import { elementOf } from "../columns/whole-numbers.js";
import { TYPE_KEY, toArrowType } from "./types.js";

type Buffers = Partial<Pick<arrow.Batch<unknown>, "values" | "offsets" | "children">>;

interface ArrowLayout {
  readonly format: "file" | "stream";
  /** The most rows in a record batch. By default there is exactly one batch, even of no rows. */
  readonly batchRows?: number;
}

function packBits(flags: ArrayLike<number>): Uint8Array {
  const bits = new Uint8Array(Math.ceil(flags.length / 8));
  for (let i = 0; i < flags.length; i++) if (flags[i]) bits[i >> 3] |= 1 << (i & 7);
  return bits;
}

/** Two's complement integers of `width` 32-bit words each, lowest word first. */
function wideIntegers(vector: Vector, width: number): Int32Array {
  const words = new Int32Array(vector.length * width);
  for (let row = 0, at = 0; at < words.length; row++) {
    let rest = (cellAt(vector, row) ?? 0) as Exact;
    for (const end = at + width; at < end; at++) {
      words[at] = typeof rest === "number" ? rest : Number(BigInt.asIntN(32, rest));
      rest = typeof rest === "number" ? Math.floor(rest / 2 ** 32) : rest >> 32n;
    }
  }
  return words;
}

function offsetsOf(parts: readonly { length: number }[]): Int32Array {
  const offsets = new Int32Array(parts.length + 1);
  for (let row = 0; row < parts.length; row++) {
    const end = offsets[row] + parts[row].length;
    if (end >= 2 ** 31) fail("LIMIT_EXCEEDED", "A column is above Arrow's 2 GiB for one batch. Use writeParquet().");
    offsets[row + 1] = end;
  }
  return offsets;
}

function stringBuffers(vector: Vector): Buffers {
  const encoded = new Map<number, Uint8Array>();
  const parts = Array.from(numbersOf(vector), (code, row) => {
    const isNull = vector.valid?.[row] === 0;
    const key = isNull ? -1 : code;
    const bytes = encoded.get(key) ?? encodeUtf8(isNull ? "" : (cellAt(vector, row) as string));
    if (encoded.size < 1 << 16) encoded.set(key, bytes);
    return bytes;
  });
  const offsets = offsetsOf(parts);
  const values = new Uint8Array(offsets[parts.length]);
  for (let row = 0; row < parts.length; row++) values.set(parts[row], offsets[row]);
  return { offsets, values };
}

function listBuffers(vector: Vector, element: DataType): Buffers {
  const lists = Array.from({ length: vector.length }, (_, row) => (cellAt(vector, row) ?? []) as readonly Cell[]);
  const offsets = offsetsOf(lists);
  const items = lists.flat();
  return { offsets, children: [batchOf(buildVector(element, items.length, (item) => items[item]))] };
}

function buffersOf(vector: Vector): Buffers {
  const type = storableType(vector.type);
  switch (type.kind) {
    case "double":
      return { values: numbersOf(vector) };
    case "boolean":
      return { values: packBits(numbersOf(vector)) };
    case "string":
      return stringBuffers(vector);
    case "list":
      return listBuffers(vector, type.element);
    default:
      return { values: wideIntegers(vector, type.kind === "date" ? 1 : type.kind === "decimal" ? 4 : 2) };
  }
}

function batchOf(vector: Vector): arrow.Batch<unknown> {
  const { length } = vector;
  const nullCount = vector.valid ? length - vector.valid.reduce((count, flag) => count + flag, 0) : 0;
  const validity = packBits(nullCount > 0 ? (vector.valid as Uint8Array) : []);
  return new arrow.Batch({ length, nullCount, type: toArrowType(vector.type), validity, ...buffersOf(vector) });
}

function fieldOf({ name, type, nullable }: Field): arrow.Field {
  const metadata = elementOf(type).kind === "bigint" ? new Map([[TYPE_KEY, "bigint"]]) : undefined;
  return arrow.field(name, toArrowType(type), nullable, metadata);
}

/** IPC bytes with plain Utf8 strings, Int64 for `int` and `bigint`, and microsecond UTC timestamps. */
export function encodeArrow(
  table: Table,
  { format, batchRows = Math.max(1, table.rowCount) }: ArrowLayout,
): Uint8Array {
  const slices = Array.from({ length: Math.max(1, Math.ceil(table.rowCount / batchRows)) }, (_, index) =>
    sliceTable(table, index * batchRows, (index + 1) * batchRows),
  );
  const fields = table.fields.map(fieldOf);
  const columns = fields.map((_, index) => new arrow.Column(slices.map(({ vectors }) => batchOf(vectors[index]))));
  const schema = { version: arrow.Version.V5, endianness: arrow.Endianness.Little, fields };
  return arrow.tableToIPC(new arrow.Table(schema, columns), { format }) as Uint8Array;
}
