// One column of one row group as compressed pages: a dictionary if that pays, and one page of data.
import { builtin } from "../../engine/platform.js";
import { viewAs } from "../../engine/runtime/arrays.js";
import { defineRoutine } from "../../engine/runtime/job.js";
import type { Scratch } from "../../engine/runtime/scratch.js";
import { readCodes } from "../../engine/vector/blocks.js";
import type { WrittenColumn } from "../columns/written.js";
import { fileLoops } from "../file-loops.js";
import { SNAPPY_BITS } from "../loops/codes.js";
import { type Encoded, encodeValues, type PhysicalType } from "./encode-values.js";

export type Codec = "SNAPPY" | "GZIP" | "UNCOMPRESSED";

export interface Levels {
  /** One for each value or null, and in a list column for each null or empty list. Null if they are all `most`. */
  readonly levels: Uint8Array | null;
  readonly most: number;
}

export interface ChunkSource extends WrittenColumn {
  readonly type: PhysicalType;
  readonly isDecimal: boolean;
  readonly slots: number;
  /** The repetition levels and then the definition levels, where the column has them. */
  readonly levels: readonly Levels[];
}

export interface EncodedPage {
  readonly bytes: Uint8Array;
  /** Before compression. */
  readonly size: number;
  readonly count: number;
}

export interface EncodedChunk extends Pick<Encoded, "bounds"> {
  readonly dictionary: EncodedPage | undefined;
  readonly data: EncodedPage;
  readonly nulls: number;
}

function runsOf(scratch: Scratch, values: Int32Array, width: number): Uint8Array {
  const out = scratch.bytes(4 * values.length + 32);
  return out.subarray(0, fileLoops(scratch).writeRuns(values, values.length, width, out));
}

const widthFor = (most: number): number => Math.max(1, 32 - Math.clz32(most));

function pageOf(scratch: Scratch, parts: readonly Uint8Array[], count: number, codec: Codec): EncodedPage {
  const size = parts.reduce((total, part) => total + part.length, 0);
  const page = scratch.bytes(size);
  let at = 0;
  for (const part of parts) {
    scratch.copy(part, page, at);
    at += part.length;
  }
  if (codec !== "SNAPPY")
    return { bytes: new Uint8Array((codec === "GZIP" && builtin("zlib")?.gzipSync(page)) || page), size, count };
  const out = scratch.bytes(32 + size + Math.ceil(size / 6));
  const length = fileLoops(scratch).writeSnappy(page, size, scratch.zeroed(scratch.ints(1 << SNAPPY_BITS)), out);
  return { bytes: out.slice(0, length), size, count };
}

export const encodeChunks = defineRoutine<{ columns: readonly ChunkSource[]; codec: Codec; out: null }, EncodedChunk>(
  "encodeParquetChunk",
  ({ columns, codec }, task, scratch) => {
    const column = columns[task];
    const { slots } = column;
    const { plain, plainCount, indexes, bounds } = encodeValues(scratch, column, column.type, column.isDecimal);
    const parts = column.levels.flatMap(({ levels, most }) => {
      const runs = runsOf(
        scratch,
        levels ? readCodes(scratch, levels, 0, slots) : scratch.filledInts(slots, most),
        widthFor(most),
      );
      return [viewAs<Uint8Array>(Uint8Array, Int32Array.of(runs.length)), runs];
    });
    const width = widthFor(plainCount - 1);
    parts.push(...(indexes ? [Uint8Array.of(width), runsOf(scratch, indexes, width)] : [plain]));
    return {
      dictionary: indexes && scratch.briefly(() => pageOf(scratch, [plain], plainCount, codec)),
      data: pageOf(scratch, parts, slots, codec),
      nulls: slots - (indexes?.length ?? plainCount),
      bounds,
    };
  },
  import.meta.url,
);
