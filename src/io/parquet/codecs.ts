// Snappy is left to hyparquet's own JavaScript. The index of hyparquet-compressors compiles WebAssembly for it, which a
// Content Security Policy may forbid; and when its memory grows, V8 slows every typed array of the thread from then on.
import { decompress as decompressZstd } from "fzstd";
import type { Compressors } from "hyparquet";
import { decompressBrotli } from "hyparquet-compressors/src/brotli.js";
import { gunzip } from "hyparquet-compressors/src/gzip.js";
import { decompressLz4, decompressLz4Raw } from "hyparquet-compressors/src/lz4.js";
import { builtin } from "../../engine/platform.js";

const zlib = builtin("zlib");

export const CODECS: Compressors = {
  ZSTD: (input) => decompressZstd(input),
  LZ4: decompressLz4,
  LZ4_RAW: decompressLz4Raw,
  GZIP: (input, length) =>
    zlib
      ? new Uint8Array(zlib.gunzipSync(input, { maxOutputLength: length + 1 }))
      : gunzip(input, new Uint8Array(length)),
  BROTLI: (input, length) =>
    zlib
      ? new Uint8Array(zlib.brotliDecompressSync(input, { maxOutputLength: length + 1 }))
      : decompressBrotli(input, length),
};
