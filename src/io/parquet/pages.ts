// Walks a column's pages straight into the arrays of its vector. A dictionary is converted once, not once per row.
import type { ColumnMetaData, Encoding, PageHeader } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage } from "hyparquet/src/datapage.js";
import { fail } from "../../../plan/errors.js";
import { builtin } from "../../engine/platform.js";
import { bytes, floats } from "../../engine/vector/build.js";
import type { Vector } from "../../engine/vector/vector.js";
import { viewOf } from "../bytes.js";
import { CellEncoder } from "../columns/cell-encoder.js";
import type { Locate } from "../columns/conform.js";
import { listVector } from "../columns/lists.js";
import { elementOf } from "../columns/whole-numbers.js";
import { checkBlockSize } from "../limits.js";
import { CODECS } from "./codecs.js";
import { decodeHybrid } from "./hybrid.js";
import type { StoredColumn } from "./stored-columns.js";
import { decodeValues } from "./values.js";

const zlib = builtin("zlib");

interface DataPage {
  readonly count: number;
  readonly encoding: Encoding;
  readonly repetitions: Uint8Array;
  readonly definitions: Uint8Array;
  readonly data: Uint8Array;
}

function gather(dictionary: Float64Array, indexes: Int32Array, into: Float64Array): void {
  for (let i = 0; i < indexes.length; i++) {
    if (indexes[i] >>> 0 >= dictionary.length) throw new RangeError("an index is outside its dictionary");
    into[i] = dictionary[indexes[i]];
  }
}

function countOf(levels: Int32Array, level: number): number {
  let count = 0;
  for (let i = 0; i < levels.length; i++) if (levels[i] === level) count++;
  return count;
}

/** Moves the `present` values at the start of `values` to the slots that have one. */
function spread(values: Float64Array, present: number, levels: Int32Array, level: number, valid: Uint8Array): void {
  for (let slot = levels.length - 1, from = present; slot >= from; slot--) {
    valid[slot] = levels[slot] === level ? 1 : 0;
    values[slot] = levels[slot] === level ? values[--from] : 0;
  }
}

/** Has a slot for each value or null; in a list column also for each null or empty list. */
export class ColumnReader {
  private readonly encoder: CellEncoder;
  private readonly values: Float64Array;
  private valid: Uint8Array | null = null;
  private readonly lists: { repetitions: Uint8Array; definitions: Uint8Array } | undefined;
  private done = 0;
  private dictionary = new Float64Array(0);
  private scratch = new Int32Array(0);

  constructor(
    private readonly column: StoredColumn,
    slots: number,
    private readonly label: string,
  ) {
    this.encoder = new CellEncoder(elementOf(column.type));
    this.values = floats(slots);
    if (column.type.kind === "list")
      this.lists = { repetitions: new Uint8Array(slots), definitions: new Uint8Array(slots) };
  }

  readChunk(chunk: Uint8Array, meta: ColumnMetaData): void {
    if (meta.codec === "LZO") fail("UNSUPPORTED", `${this.label} is compressed with LZO. Write it again with snappy.`);
    const reader = { view: viewOf(chunk), offset: 0 };
    const end = this.done + Number(meta.num_values);
    this.dictionary = new Float64Array(0);
    while (this.done < end) {
      const header = parquetHeader(reader);
      const body = chunk.subarray(reader.offset, reader.offset + header.compressed_page_size);
      if (body.length !== header.compressed_page_size) throw new RangeError("a page ends after its column");
      if (header.crc !== undefined && zlib?.crc32 && (zlib.crc32(body) | 0) !== header.crc) {
        throw new RangeError("a page fails its checksum");
      }
      reader.offset += body.length;
      checkBlockSize(this.label, header.uncompressed_page_size);
      const inflate = (part: Uint8Array, length: number): Uint8Array =>
        length === 0 ? part.subarray(0, 0) : decompressPage(part, length, meta.codec, CODECS);
      if (header.dictionary_page_header) {
        const page = inflate(body, header.uncompressed_page_size);
        this.dictionary = new Float64Array(Math.min(header.dictionary_page_header.num_values, page.length * 8));
        decodeValues(page, "PLAIN", this.column.leaf, this.encoder, this.dictionary);
      } else if (header.type !== "INDEX_PAGE") this.readPage(this.partsOf(header, body, inflate), end);
    }
  }

  finish(rowCount: number, locate: Locate): Vector {
    const slots = this.encoder.finish(this.values, this.valid);
    const starts = this.lists && new Int32Array(rowCount + 1).fill(this.done);
    let rows = this.lists ? 0 : this.done;
    if (this.lists && starts)
      for (let slot = 0; slot < this.done; slot++) if (!this.lists.repetitions[slot]) starts[rows++] = slot;
    if (rows !== rowCount) throw new RangeError("a column has the wrong number of rows");
    if (!this.lists || !starts) return slots;
    const { definitions } = this.lists;
    const rangeOf = (row: number): [number, number] | null => {
      const missing = this.column.itemLevel - definitions[starts[row]];
      return missing > 1 ? null : [starts[row], missing === 1 ? starts[row] : starts[row + 1]];
    };
    return listVector(slots, rowCount, rangeOf, locate);
  }

  private partsOf(
    header: PageHeader,
    body: Uint8Array,
    inflate: (part: Uint8Array, length: number) => Uint8Array,
  ): DataPage {
    const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
    if (second) {
      const middle = second.repetition_levels_byte_length;
      const levels = middle + second.definition_levels_byte_length;
      const data =
        second.is_compressed === false ? body.subarray(levels) : inflate(body.subarray(levels), size - levels);
      const [repetitions, definitions] = [body.subarray(0, middle), body.subarray(middle, levels)];
      return { count: second.num_values, encoding: second.encoding, repetitions, definitions, data };
    }
    if (!first) throw new RangeError("a page has no header");
    let data = inflate(body, size);
    const takeLevels = (arePresent: boolean, encoding: Encoding): Uint8Array => {
      if (arePresent && encoding !== "RLE") throw new RangeError(`levels are ${encoding}, which is obsolete`);
      const levels = data.subarray(4, arePresent ? 4 + viewOf(data).getUint32(0, true) : 4);
      if (arePresent) data = data.subarray(4 + levels.length);
      return levels;
    };
    const repetitions = takeLevels(this.lists !== undefined, first.repetition_level_encoding);
    const definitions = takeLevels(this.column.valueLevel > 0, first.definition_level_encoding);
    return { count: first.num_values, encoding: first.encoding, repetitions, definitions, data };
  }

  private readPage({ count, encoding, repetitions, definitions, data }: DataPage, chunkEnd: number): void {
    const { done, lists } = this;
    const { valueLevel, leaf } = this.column;
    if (!(count >= 0 && done + count <= chunkEnd)) throw new RangeError("a page has more values than its column");
    if (this.scratch.length < count * 2) this.scratch = new Int32Array(count * 2);
    const levels = this.scratch.subarray(0, count);
    if (lists) {
      decodeHybrid(repetitions, 1, levels);
      lists.repetitions.set(levels, done);
    }
    if (valueLevel > 0) decodeHybrid(definitions, 32 - Math.clz32(valueLevel), levels);
    lists?.definitions.set(levels, done);
    const present = valueLevel > 0 ? countOf(levels, valueLevel) : count;
    const values = this.values.subarray(done, done + count);
    if (present > 0 && encoding.endsWith("_DICTIONARY")) {
      const indexes = this.scratch.subarray(count, count + present);
      if (data[0] === 0) indexes.fill(0);
      else decodeHybrid(data.subarray(1), data[0], indexes);
      gather(this.dictionary, indexes, values);
    } else decodeValues(data, encoding, leaf, this.encoder, values.subarray(0, present));
    if (present < count) {
      this.valid ??= bytes(this.values.length).fill(1);
      spread(values, present, levels, valueLevel, this.valid.subarray(done));
    }
    this.done += count;
  }
}
