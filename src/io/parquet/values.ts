// Hyparquet decodes a page's values to their physical type. This file makes exact cells of them, where its own
// conversion would give a Date or a rounded double.
import type { DecodedArray, Encoding, ParquetType, SchemaElement } from "hyparquet";
import { alpDecode } from "hyparquet/src/alp.js";
import { DEFAULT_PARSERS, parseFloat16 } from "hyparquet/src/convert.js";
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from "hyparquet/src/delta.js";
import { byteStreamSplit } from "hyparquet/src/encoding.js";
import { readPlain } from "hyparquet/src/plain.js";
import { microsAt } from "../../../plan/values/calendar.js";
import { type Exact, toExact } from "../../../plan/values/cell.js";
import { viewOf } from "../bytes.js";
import type { CellEncoder, Integers, Scaling } from "../columns/cell-encoder.js";
import { decodeRuns } from "./page-layout.js";
import { annotationOf, isUnsigned } from "./stored-columns.js";

const JULIAN_DAY_OF_1970 = 2_440_588;

function physicalValues(page: Uint8Array, encoding: Encoding, count: number, leaf: SchemaElement): DecodedArray {
  const reader = { view: viewOf(page), offset: 0 };
  const type = leaf.type as ParquetType;
  const filled = <Output>(output: Output, decode: (from: typeof reader, count: number, to: Output) => void): Output => {
    decode(reader, count, output);
    return output;
  };
  switch (encoding) {
    case "PLAIN":
    case "PLAIN_DICTIONARY": {
      const values = readPlain(reader, type, count, leaf.type_length);
      if (reader.offset > page.length) throw new RangeError("a page ends before its values do");
      return values;
    }
    case "RLE":
      return filled(new Int32Array(count), (_, __, output) => decodeRuns(page.subarray(4), 1, output));
    case "DELTA_BINARY_PACKED":
      return filled(type === "INT32" ? new Int32Array(count) : new BigInt64Array(count), deltaBinaryUnpack);
    case "DELTA_LENGTH_BYTE_ARRAY":
      return filled(new Array<Uint8Array>(count), deltaLengthByteArray);
    case "DELTA_BYTE_ARRAY":
      return filled(new Array<Uint8Array>(count), deltaByteArray);
    case "BYTE_STREAM_SPLIT":
      return byteStreamSplit(reader, count, type, leaf.type_length);
    case "ALP":
      return alpDecode(reader, count, type);
    default:
      throw new RangeError(`unknown encoding ${encoding}`);
  }
}

/** Big-endian two's complement. */
function wholeOfBytes(bytes: Uint8Array): Exact {
  let value = bytes[0] > 127 ? -1 : 0;
  for (let i = 0; i < bytes.length; i++) value = value * 256 + bytes[i];
  if (Math.abs(value) < 2 ** 52) return value;
  return toExact(bytes.reduce((whole, byte) => whole * 256n + BigInt(byte), bytes[0] > 127 ? -1n : 0n));
}

const microsOfInt96 = (value: bigint): Exact =>
  microsAt(Number(value >> 64n) - JULIAN_DAY_OF_1970, Math.floor(Number(BigInt.asUintN(64, value)) / 1000));

export function scalingOf({ logical_type: logical, converted_type: converted }: SchemaElement): Scaling {
  const unit = logical?.type === "TIMESTAMP" ? logical.unit : converted;
  return unit === "NANOS" ? "nanos" : unit?.endsWith("MILLIS") ? 1000 : 1;
}

function converterOfBytes(leaf: SchemaElement, encoder: CellEncoder): (bytes: Uint8Array) => number {
  const annotation = annotationOf(leaf);
  if (annotation === "DECIMAL") return (bytes) => encoder.exact(wholeOfBytes(bytes));
  if (annotation === "FLOAT16") return (bytes) => parseFloat16(bytes) as number;
  if (annotation === "UUID") return (bytes) => encoder.strings.codeOfText(DEFAULT_PARSERS.uuidFromBytes(bytes));
  return (bytes) => encoder.strings.codeOf(bytes, 0, bytes.length);
}

/** Fills `into` from a page that holds values, not dictionary indexes. */
export function decodeValues(
  page: Uint8Array,
  encoding: Encoding,
  leaf: SchemaElement,
  encoder: CellEncoder,
  into: Float64Array,
): void {
  const count = into.length;
  if (count === 0) return;
  const stored = physicalValues(page, encoding, count, leaf);
  if (stored instanceof BigInt64Array) {
    const integers = isUnsigned(leaf) ? new BigUint64Array(stored.buffer, stored.byteOffset, count) : stored;
    encoder.integers(integers as Integers, count, scalingOf(leaf), into);
  } else if (stored instanceof Int32Array && isUnsigned(leaf)) {
    into.set(new Uint32Array(stored.buffer, stored.byteOffset, count));
  } else if (leaf.type === "INT96") {
    for (let i = 0; i < count; i++) into[i] = encoder.exact(microsOfInt96(stored[i]));
  } else if (leaf.type?.endsWith("BYTE_ARRAY")) {
    const convert = converterOfBytes(leaf, encoder);
    for (let i = 0; i < count; i++) into[i] = convert(stored[i]);
  } else into.set(stored as ArrayLike<number>);
}
