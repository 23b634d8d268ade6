// Strings as UTF-8, whose bytes sort as `compareCells` sorts the strings.
//
// UTF-8 has no form for half a surrogate pair, so those get bytes of their own, which sort in the same places:
// a first half is its least pair with 0x7F as the last byte, and a second half is 0xF8 and two more bytes.
import { fail } from "../../../plan/errors.js";
import { newArray } from "../runtime/arrays.js";
import { claimValues } from "../runtime/machine.js";
import { atOnce, type Steps } from "../runtime/slices.js";

/** What the texts may hold: only ASCII, any Unicode, or also halves of surrogate pairs. */
export const Charset = { ascii: 0, unicode: 1, broken: 2 } as const;

/** Text i is the bytes from `starts[i]` up to `ends[i]`. Texts may overlap, and lie in any order. */
export interface TextBytes {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  readonly charset: number;
}

export function checkTextSize(byteLength: number): number {
  if (byteLength < 2 ** 31 - 64) return byteLength;
  return fail("LIMIT_EXCEEDED", "A column has more than 2 GiB of distinct text. Use the DuckDB or Spark engine.");
}

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
/** Strings are encoded together in runs of about this many characters: one call is far cheaper than many. */
const RUN_LENGTH = 1 << 16;
const HALF_PAIR = /(\p{Surrogate})/u;

function encodeHalf(unit: number): number[] {
  if (unit >= 0xdc00) return [0xf8, (unit - 0xdc00) >> 5, unit & 31];
  return [...encoder.encode(String.fromCharCode(unit, 0xdc00)).subarray(0, 3), 0x7f];
}

const encodeBroken = (text: string): number[] =>
  text
    .split(HALF_PAIR)
    .flatMap((part, index) => (index % 2 ? encodeHalf(part.charCodeAt(0)) : [...encoder.encode(part)]));

/** For a well-formed string. */
function sizeInBytes(text: string): number {
  let size = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit >= 0x80) size += unit < 0x800 || unit >> 11 === 0x1b ? 1 : 2;
  }
  return size;
}

export function* encodingTexts(texts: readonly string[]): Steps<TextBytes> {
  const offsets = newArray<Int32Array>(Int32Array, texts.length + 1);
  const parts: ArrayLike<number>[] = [];
  let charset: number = Charset.ascii;
  let total = 0;
  for (let first = 0, last = 0; first < texts.length; first = last) {
    for (let length = 0; last < texts.length && length < RUN_LENGTH; last++) length += texts[last].length + 1;
    const run = texts.slice(first, last);
    const joined = run.join("");
    const bytes = encoder.encode(joined);
    const isAscii = bytes.length === joined.length;
    const broken = isAscii || run.every((text) => text.isWellFormed()) ? undefined : run.map(encodeBroken);
    charset = Math.max(charset, broken ? Charset.broken : isAscii ? Charset.ascii : Charset.unicode);
    parts.push(broken?.flat() ?? bytes);
    for (let i = 0; i < run.length; i++) {
      total += broken ? broken[i].length : isAscii ? run[i].length : sizeInBytes(run[i]);
      offsets[first + i + 1] = total;
    }
    yield;
  }
  const bytes = newArray<Uint8Array>(Uint8Array, checkTextSize(total));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
    yield;
  }
  return { bytes, starts: offsets.subarray(0, -1), ends: offsets.subarray(1), charset };
}

export const encodeTexts = (texts: readonly string[]): TextBytes => atOnce(encodingTexts(texts));

/** Browsers decode no shared memory, so the bytes are copied first. */
const decode = (bytes: Uint8Array, start: number, end: number): string => decoder.decode(bytes.slice(start, end));

function decodeBroken(bytes: Uint8Array, start: number, end: number): string {
  let text = "";
  let from = start;
  for (let at = start; at < end; at++) {
    const isSecond = bytes[at] === 0xf8;
    if (!isSecond && !(bytes[at] >= 0xf0 && bytes[at + 3] === 0x7f)) continue;
    const half = isSecond
      ? String.fromCharCode(0xdc00 + (bytes[at + 1] << 5) + bytes[at + 2])
      : decoder.decode(Uint8Array.of(bytes[at], bytes[at + 1], bytes[at + 2], 0x80))[0];
    text += decode(bytes, from, at) + half;
    from = at + (isSecond ? 3 : 4);
  }
  return text + decode(bytes, from, end);
}

/** The texts from `first` up to `last`. ASCII texts that lie close together are decoded in one call. */
export function decodeTexts({ bytes, starts, ends, charset }: TextBytes, first: number, last: number): string[] {
  let [low, high, size] = [Infinity, 0, 0];
  for (let i = first; i < last; i++) {
    if (starts[i] === ends[i]) continue;
    low = Math.min(low, starts[i]);
    high = Math.max(high, ends[i]);
    size += ends[i] - starts[i];
  }
  claimValues(size + 32 * (last - first));
  const isClose = charset !== Charset.broken && high - low <= Math.min(4 * size + 32 * (last - first), 2 ** 24);
  const span = isClose && size > 0 ? decode(bytes, low, high) : "";
  const texts = new Array<string>(last - first);
  for (let i = first; i < last; i++) {
    if (span.length === high - low) texts[i - first] = span.slice(starts[i] - low, ends[i] - low);
    else if (starts[i] === ends[i]) texts[i - first] = "";
    else texts[i - first] = (charset === Charset.broken ? decodeBroken : decode)(bytes, starts[i], ends[i]);
  }
  return texts;
}
