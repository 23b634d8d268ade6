import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { MullionError, readCsv } from "mullion";
import { afterAll, expect } from "vitest";
import { reading } from "../../src/io/input.js";

/** A temporary folder for one test file. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-io-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  const path = (name: string) => join(folder, name);
  const saved = (name: string, content: string | Uint8Array) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  return { folder, path, saved };
}

export const fixture = (name: string) => new URL(`fixtures/${name}`, import.meta.url);
export const bytesOf = (content: string | Uint8Array) => (typeof content === "string" ? Buffer.from(content) : content);
export const csv = (content: string | Uint8Array, options?) => readCsv(bytesOf(content), options);
export const utc = (text: string) => new Date(text.length > 10 ? `${text}Z` : text);

/** The type and values of column `v`. */
export async function columnV(frame) {
  const read = await frame;
  return [read.schema.v, (await read.toColumns()).v];
}

/** The messages that a reader reports. */
export async function notesOf(read, source, options = {}): Promise<string[]> {
  const messages: string[] = [];
  await read(source, { ...options, onReport: ({ notes }) => messages.push(...notes.map(({ message }) => message)) });
  return messages;
}

export async function expectRefusal(work: Promise<unknown>, code: string, message: RegExp) {
  const error = await work.then(
    () => undefined,
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(MullionError);
  expect(error.message).toMatch(message);
  expect(error.code).toBe(code);
}

/** Runs `work` with some of a settings object's values replaced. */
export async function withSettings(settings, values, work) {
  const before = { ...settings };
  Object.assign(settings, values);
  try {
    return await work();
  } finally {
    Object.assign(settings, before);
  }
}

export const inChunksOf = (chunkBytes: number, work) => withSettings(reading, { chunkBytes }, work);

export const EVERY_TYPE = {
  i: "int",
  small: "bigint",
  big: "bigint?",
  x: "double?",
  m: "decimal(9,2)?",
  mid: "decimal(15,3)?",
  wide: "decimal(38,10)?",
  s: "string?",
  b: "boolean?",
  d: "date?",
  t: "timestamp?",
  l: "string[]?",
  n: "bigint[]",
} as const;

const NULLS = Object.fromEntries(Object.keys(EVERY_TYPE).map((name) => [name, null]));

export const EXTREME_ROWS = [
  {
    i: 2 ** 53 - 1,
    small: 1n,
    big: 2n ** 63n - 1n,
    x: 0.1 + 0.2,
    m: 19.99,
    mid: -123456789012.345,
    wide: "1234567890123456789012345678.0123456789",
    s: '\ufeff é😀 "a",\r\nb ',
    b: true,
    d: utc("0001-01-01"),
    t: utc("9999-12-31T23:59:59.999"),
    l: ["a", "", 'x,"y"]'],
    n: [1n, -(2n ** 63n)],
  },
  { ...NULLS, i: -1, small: -2n, n: [] },
  {
    ...NULLS,
    i: 0,
    small: 0n,
    big: -(2n ** 63n),
    x: -0,
    m: -0.01,
    wide: "-0.0000000001",
    s: "",
    b: false,
    l: [],
    n: [5n],
  },
  { ...NULLS, i: 7, small: 3n, x: Number.NaN, d: utc("1969-12-31"), t: utc("1969-12-31T23:59:59.999"), n: [] },
  { ...NULLS, i: 8, small: 4n, x: -Infinity, s: "00420", n: [] },
];

/** Shows every digit of a decimal and every microsecond, which rows round away. */
export const exactText = (frame) => frame.showString(1000, { truncate: false });
