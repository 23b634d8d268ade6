// Worker threads encode the pages. Hyparquet's writer adds their headers and the footer.
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { fail } from "../../../plan/errors.js";
import type { Field } from "../../../plan/types.js";
import { builtin } from "../../engine/platform.js";
import { host } from "../../engine/runtime/host.js";
import { resultsOf, type Work } from "../../engine/runtime/job.js";
import type { Runtime } from "../../engine/runtime/runtime.js";
import type { Table } from "../../engine/table.js";
import type { Vector } from "../../engine/vector/vector.js";
import { elementOf } from "../columns/whole-numbers.js";
import { BATCH_BYTES, entryBytes, flattened, writtenColumn } from "../columns/written.js";
import type { WriteParquetOptions } from "../options.js";
import type { Pieces } from "../output.js";
import type { Result } from "../result.js";
import { type ChunkSource, type Codec, type EncodedChunk, type EncodedPage, encodeChunks } from "./encode-chunk.js";
import type { PhysicalType } from "./encode-values.js";
import { BIGINT_KEY } from "./stored-columns.js";
import { elementsOf, type SchemaElement } from "./write-schema.js";

const GROUP_ROWS = 1 << 17;
/** A row group is held whole until it is written. */
const GROUP_CELLS = 1 << 23;
/** The most scratch memory that encoding takes for a value, and for a byte of a string. */
const [SCRATCH_PER_SLOT, SCRATCH_PER_BYTE] = [128, 4];
const CODECS = { snappy: "SNAPPY", gzip: "GZIP", none: "UNCOMPRESSED" } as const;

type ColumnChunk = ParquetWriter["row_groups"][number]["columns"][number];

function* chunkSource(
  runtime: Runtime,
  vector: Vector,
  { type, nullable }: Field,
  leaf: SchemaElement,
): Work<ChunkSource> {
  const physical = { type: leaf.type as PhysicalType, isDecimal: leaf.converted_type === "DECIMAL" };
  const { length, valid } = vector;
  if (type.kind !== "list") {
    const levels = nullable ? [{ levels: valid, most: 1 }] : [];
    return { ...physical, ...(yield* writtenColumn(runtime, vector)), slots: length, levels };
  }
  const { items, offsets } = yield* flattened(vector);
  const most = nullable ? 2 : 1;
  const [repetitions, definitions] = [1, most].map((level) => runtime.filledBytes(length + items.length, level));
  let slots = 0;
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1] - offsets[row];
    repetitions[slots] = 0;
    if (size === 0) definitions[slots] = valid?.[row] === 0 ? 0 : most - 1;
    slots += Math.max(size, 1);
  }
  const levels = [
    { levels: repetitions, most: 1 },
    { levels: definitions, most },
  ];
  return { ...physical, ...(yield* writtenColumn(runtime, items)), slots, levels };
}

/** A string that repeats is stored once, so a column of few strings is never large. */
function isLarge(vector: Vector): boolean {
  const { dictionary } = vector;
  const hasLittleText = dictionary?.kind === "texts" && (dictionary.encoded?.bytes.length ?? Infinity) <= BATCH_BYTES;
  return !hasLittleText && entryBytes(vector) > BATCH_BYTES;
}

/** Collects the file's parts, and counts their bytes for the footer. */
class FileParts {
  readonly buffer = new ByteWriter();
  #parts: Uint8Array[] = [];

  constructor(readonly codec: Codec) {}

  /** `offset` keeps counting, so positions in the footer stay right. */
  #flush(): void {
    this.#parts.push(this.buffer.getBytes().slice());
    this.buffer.index = 0;
  }

  take(): Uint8Array[] {
    this.#flush();
    return this.#parts.splice(0);
  }

  #addPage(
    { bytes, size }: EncodedPage,
    header: Pick<Parameters<typeof writePageHeader>[1], "type" | "data_page_header" | "dictionary_page_header">,
  ): void {
    writePageHeader(this.buffer, { ...header, uncompressed_page_size: size, compressed_page_size: bytes.length });
    this.#flush();
    this.#parts.push(bytes);
    this.buffer.offset += bytes.length;
  }

  addChunk({ dictionary, data, nulls, bounds }: EncodedChunk, path: readonly SchemaElement[]): ColumnChunk {
    const start = BigInt(this.buffer.offset);
    if (dictionary)
      this.#addPage(dictionary, {
        type: "DICTIONARY_PAGE",
        dictionary_page_header: { num_values: dictionary.count, encoding: "PLAIN" },
      });
    const dataStart = BigInt(this.buffer.offset);
    const encoding = dictionary ? "RLE_DICTIONARY" : "PLAIN";
    const header = {
      num_values: data.count,
      encoding,
      definition_level_encoding: "RLE",
      repetition_level_encoding: "RLE",
    } as const;
    this.#addPage(data, { type: "DATA_PAGE", data_page_header: header });
    const size = BigInt(this.buffer.offset) - start;
    const saved = [dictionary, data].reduce((total, page) => total + (page ? page.size - page.bytes.length : 0), 0);
    return {
      file_offset: start,
      meta_data: {
        type: path[path.length - 1].type as PhysicalType,
        encodings: dictionary ? ["PLAIN", "RLE", encoding] : ["PLAIN", "RLE"],
        path_in_schema: path.map(({ name }) => name),
        codec: this.codec,
        num_values: BigInt(data.count),
        total_compressed_size: size,
        total_uncompressed_size: size + BigInt(saved),
        data_page_offset: dataStart,
        dictionary_page_offset: dictionary && start,
        statistics: { null_count: BigInt(nulls), min_value: bounds?.[0], max_value: bounds?.[1] },
      },
    };
  }
}

export async function* parquetChunks(
  result: Result,
  { compression = "snappy", threads, signal }: WriteParquetOptions,
): Pieces {
  const { fields } = result;
  if (compression === "gzip" && !builtin("zlib"))
    fail("UNSUPPORTED", 'A browser cannot write gzip Parquet. Use "snappy".');
  const codec = CODECS[compression];
  const file = new FileParts(codec);
  const paths = fields.map(elementsOf);
  const bigints = fields.filter(({ type }) => elementOf(type).kind === "bigint").map(({ name }) => name);
  const writer = new ParquetWriter({
    writer: file.buffer,
    schema: [{ name: "root", num_children: fields.length }, ...paths.flat()],
    kvMetadata: [{ key: BIGINT_KEY, value: JSON.stringify(bigints) }],
  });
  function* encoding(runtime: Runtime, { vectors, rowCount }: Table): Work<[EncodedChunk[], number]> {
    const columns: ChunkSource[] = [];
    let scratchBytes = 0;
    for (const [index, field] of fields.entries()) {
      const column = yield* chunkSource(runtime, vectors[index], field, paths[index][paths[index].length - 1]);
      columns.push(column);
      scratchBytes = Math.max(
        scratchBytes,
        SCRATCH_PER_SLOT * column.slots + SCRATCH_PER_BYTE * (column.texts?.bytes.length ?? 0),
      );
    }
    const size = { tasks: columns.length, rows: rowCount * columns.length, scratchBytes };
    return [yield* resultsOf(encodeChunks, { columns, codec, out: null }, size), rowCount];
  }
  const groups = result.encoded(
    Math.min(GROUP_ROWS, Math.ceil(GROUP_CELLS / fields.length)),
    ({ vectors }) => vectors.some(isLarge),
    (group) => host.run((runtime) => encoding(runtime, group), { threads, signal }),
  );
  for await (const [chunks, rows] of groups) {
    const columns = chunks.map((chunk, index) => file.addChunk(chunk, paths[index]));
    const size = columns.reduce((total, { meta_data: meta }) => total + (meta?.total_uncompressed_size ?? 0n), 0n);
    writer.row_groups.push({ columns, num_rows: BigInt(rows), total_byte_size: size });
    writer.num_rows += BigInt(rows);
    yield file.take();
  }
  await writer.finish();
  yield file.take();
}
