import { ByteWriter, type ColumnSource, ParquetWriter } from "hyparquet-writer";
import { match } from "ts-pattern";
import { fail } from "../../../plan/errors.js";
import { type DataType, type DecimalType, type Field, storableType } from "../../../plan/types.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import { builtin } from "../../engine/platform.js";
import { cellAt, type Vector } from "../../engine/vector/vector.js";
import { elementOf } from "../columns/whole-numbers.js";
import type { Chunks } from "../input.js";
import type { WriteParquetOptions } from "../options.js";
import type { Result } from "../result.js";
import { BIGINT_KEY } from "./stored-columns.js";

const GROUP_ROWS = 1 << 17;
/** The writer holds a JavaScript value for each cell of a row group. */
const GROUP_CELLS = 1 << 22;
const CODECS = { snappy: "SNAPPY", gzip: "GZIP", none: "UNCOMPRESSED" } as const;

/** The writer has its own version of hyparquet. */
type SchemaElement = ParquetWriter["schema"][number];
type Leaf = Omit<SchemaElement, "name">;

function decimalLeaf({ precision, scale }: DecimalType): Leaf {
  const storage: Leaf =
    precision > 18 ? { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16 } : { type: precision > 9 ? "INT64" : "INT32" };
  return {
    ...storage,
    converted_type: "DECIMAL",
    precision,
    scale,
    logical_type: { type: "DECIMAL", precision, scale },
  };
}

function elementsOf({ name, type, nullable }: Field): SchemaElement[] {
  const leaf = (details: Leaf): SchemaElement[] => [
    { name, repetition_type: nullable ? "OPTIONAL" : "REQUIRED", ...details },
  ];
  return match(type)
    .with({ kind: "int" }, { kind: "bigint" }, () => leaf({ type: "INT64" }))
    .with({ kind: "double" }, () => leaf({ type: "DOUBLE" }))
    .with({ kind: "decimal" }, (exact) => leaf(decimalLeaf(exact)))
    .with({ kind: "boolean" }, () => leaf({ type: "BOOLEAN" }))
    .with({ kind: "string" }, { kind: "null" }, { kind: "object" }, { kind: "unsupported" }, () =>
      leaf({ type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } }),
    )
    .with({ kind: "date" }, () => leaf({ type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } }))
    .with({ kind: "timestamp" }, () => {
      const logical = { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } as const;
      return leaf({ type: "INT64", converted_type: "TIMESTAMP_MICROS", logical_type: logical });
    })
    .with({ kind: "list" }, ({ element }): SchemaElement[] => [
      ...leaf({ num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } }),
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...elementsOf({ name: "element", type: element, nullable: false }),
    ])
    .exhaustive();
}

/** The writer takes a bigint as the stored digits, where it would scale a number through a double. */
function converterOf(type: DataType): (cell: Cell) => unknown {
  if (type.kind === "list") {
    const convert = converterOf(type.element);
    return (cell) => (cell as readonly Cell[]).map(convert);
  }
  return ["int", "bigint", "decimal", "timestamp"].includes(type.kind)
    ? (cell) => BigInt(cell as Exact)
    : (cell) => cell;
}

function sourceOf({ name, type }: Field, vector: Vector): ColumnSource {
  const convert = converterOf(storableType(type));
  const data = new Array<unknown>(vector.length);
  for (let row = 0; row < data.length; row++) {
    const cell = cellAt(vector, row);
    data[row] = cell === null ? null : convert(cell);
  }
  const doubles = elementOf(type).kind === "double" ? data.flat() : [];
  // The writer's dictionary takes −0 for 0. Statistics leave NaN out, so readers would skip rows that a filter wants.
  const encoding = doubles.some((value) => Object.is(value, -0)) ? "PLAIN" : undefined;
  return { name, data, encoding, statistics: !doubles.includes(Number.NaN) };
}

export async function* parquetChunks(result: Result, { compression = "snappy" }: WriteParquetOptions): Chunks {
  const { fields } = result;
  const zlib = builtin("zlib");
  if (compression === "gzip" && !zlib) fail("UNSUPPORTED", 'A browser cannot write gzip Parquet. Use "snappy".');
  const buffer = new ByteWriter();
  const bigints = fields.filter(({ type }) => elementOf(type).kind === "bigint").map(({ name }) => name);
  const writer = new ParquetWriter({
    writer: buffer,
    schema: [{ name: "root", num_children: fields.length }, ...fields.flatMap(elementsOf)],
    codec: CODECS[compression],
    compressors: zlib && { GZIP: (bytes) => zlib.gzipSync(bytes) },
    kvMetadata: [{ key: BIGINT_KEY, value: JSON.stringify(bigints) }],
  });
  // `offset` keeps counting, so positions in the footer stay right.
  const drain = (): Uint8Array => {
    const bytes = buffer.getBytes().slice();
    buffer.index = 0;
    return bytes;
  };
  for await (const { vectors, rowCount } of result.batches(
    Math.min(GROUP_ROWS, Math.ceil(GROUP_CELLS / fields.length)),
  )) {
    const columnData = fields.map((field, index) => sourceOf(field, vectors[index]));
    await writer.write({ columnData, rowGroupSize: rowCount });
    yield drain();
  }
  await writer.finish();
  yield drain();
}
