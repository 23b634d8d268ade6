import * as arrow from "@uwdata/flechette";
import { decompress as decompressZstd } from "fzstd";
import { fail } from "../../../plan/errors.js";
import type { Field, Typed } from "../../../plan/types.js";
import type { Table } from "../../engine/table.js";
import type { Vector } from "../../engine/vector/vector.js";
import { checkConvertible, checkRange, conformVector, locateRows } from "../columns/conform.js";
import { elementOf, typeByValues } from "../columns/whole-numbers.js";
import { checkBlockSize, checkShape, decoding } from "../limits.js";
import { checkMetadata } from "./check-metadata.js";
import { decodeColumn } from "./decode-column.js";
import { decodeLz4Frame } from "./lz4-frame.js";
import { fromArrowType, TYPE_KEY } from "./types.js";

type Decompress = (bytes: Uint8Array, length: number) => Uint8Array;

interface ArrowColumn {
  /** The type here can still be `bigint` where the values will prove to be `int`. */
  readonly field: Field;
  /** As the `wanted` type, or else as its own. */
  decode(wanted?: Typed): Vector;
}

const CODECS: readonly [arrow.CompressionType_, Decompress][] = [
  [arrow.CompressionType.LZ4_FRAME, decodeLz4Frame],
  [arrow.CompressionType.ZSTD, (bytes) => decompressZstd(bytes)],
];

/** Flechette's codecs are global, so the application's own are put back afterwards. */
function parse(bytes: Uint8Array, label: string): arrow.Table {
  checkMetadata(bytes);
  const before = CODECS.map(([id]) => arrow.getCompressionCodec(id));
  for (const [id, decompress] of CODECS) {
    const decode: Decompress = (block, length) => {
      checkBlockSize(label, length);
      const output = decompress(block, length);
      return output.byteOffset % 8 === 0 ? output : output.slice();
    };
    arrow.setCompressionCodec(id, { decode } as arrow.Codec);
  }
  try {
    // Buffers are viewed in place as 64-bit arrays, which must be aligned.
    const aligned = bytes.byteOffset % 8 === 0 ? bytes : new Uint8Array(bytes);
    return arrow.tableFromIPC(aligned, { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true });
  } finally {
    for (const [index, [id]] of CODECS.entries()) arrow.setCompressionCodec(id, before[index] as arrow.Codec);
  }
}

function columnOf(stored: arrow.Field, column: arrow.Column<unknown>, label: string): ArrowColumn {
  const { name } = stored;
  const type = fromArrowType(stored.type);
  const locate = locateRows(label, name);
  const decode = (wanted?: Typed): Vector => {
    checkConvertible(type, wanted?.type ?? type, label, name);
    const raw = decoding(label, "Arrow", () => decodeColumn(column.data, type, locate));
    const isOpen = elementOf(type).kind === "bigint" && stored.metadata?.get(TYPE_KEY) !== "bigint";
    const vector = checkRange(isOpen ? { ...raw, type: typeByValues(raw) } : raw, locate);
    return wanted ? conformVector(vector, wanted, locate) : vector;
  };
  return { field: { name, type, nullable: stored.nullable || column.nullCount > 0 }, decode };
}

/** The columns of an IPC file or stream, not yet decoded. */
export function openArrow(bytes: Uint8Array, label: string): { columns: ArrowColumn[]; rowCount: number } {
  const { schema, children, numRows } = decoding(label, "Arrow", () => parse(bytes, label));
  if (schema.endianness === arrow.Endianness.Big) {
    fail("UNSUPPORTED", `${label} is big-endian Arrow. Write it again as little-endian.`);
  }
  checkShape(label, children.length, numRows);
  if (children.some((column) => column.length !== numRows)) {
    fail("MALFORMED_FILE", `${label} has columns of different lengths. Export it again.`);
  }
  return { columns: schema.fields.map((field, index) => columnOf(field, children[index], label)), rowCount: numRows };
}

/** An IPC file or stream as a table. With `fields`, the columns are taken by position and given those types. */
export function decodeArrow(bytes: Uint8Array, fields?: readonly Field[], label = "the Arrow data"): Table {
  const { columns, rowCount } = openArrow(bytes, label);
  if (fields && fields.length > columns.length) {
    fail("MALFORMED_FILE", `${label} has ${columns.length} columns, where ${fields.length} were expected.`);
  }
  const vectors = columns.slice(0, fields?.length).map(({ decode }, index) => decode(fields?.[index]));
  const found = vectors.map(({ type, valid }, index) => {
    const { name, nullable } = columns[index].field;
    return { name, type, nullable: nullable || valid !== null };
  });
  return { fields: fields ?? found, vectors, rowCount };
}
