// The LZ4 frame format, which Feather files use by default. Parquet's LZ4 has no frames, and its decoder cannot
// follow a match into an earlier block.
import { viewOf } from "../bytes.js";

const MAGIC = 0x184d2204;
const HAS_DICTIONARY = 1;
const HAS_CONTENT_SIZE = 8;
const HAS_BLOCK_CHECKSUMS = 16;
const IS_STORED = 2 ** 31;

/** Appends one block to `output` at `at`, and returns the new end. */
function decodeBlock(block: Uint8Array, output: Uint8Array, at: number): number {
  let read = 0;
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15; more; more = block[read++] === 255) length += block[read];
    return length;
  };
  while (read < block.length) {
    const token = block[read++];
    const literals = lengthFrom(token >> 4);
    if (!(read + literals <= block.length)) throw new RangeError("LZ4 literals pass the end of their block");
    for (const end = read + literals; read < end; ) output[at++] = block[read++];
    if (read === block.length) break;
    const distance = block[read++] | (block[read++] << 8);
    const end = at + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > at || !(end <= output.length))
      throw new RangeError("an LZ4 match is out of range");
    for (; at < end; at++) output[at] = output[at - distance];
  }
  return at;
}

export function decodeLz4Frame(frame: Uint8Array, length: number): Uint8Array {
  const view = viewOf(frame);
  if (view.getUint32(0, true) !== MAGIC) throw new RangeError("not an LZ4 frame");
  const flags = frame[4];
  const output = new Uint8Array(length);
  let read = 7 + (flags & HAS_CONTENT_SIZE ? 8 : 0) + (flags & HAS_DICTIONARY ? 4 : 0);
  let at = 0;
  for (let header = view.getUint32(read, true); header !== 0; header = view.getUint32(read, true)) {
    const block = frame.subarray(read + 4, read + 4 + (header % IS_STORED));
    if (header >= IS_STORED) output.set(block, at);
    at = header >= IS_STORED ? at + block.length : decodeBlock(block, output, at);
    read += 4 + block.length + (flags & HAS_BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (at !== length) throw new RangeError("an LZ4 frame has the wrong length");
  return output;
}
