import { createReadStream } from "node:fs";
import { createServer } from "node:http";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { fromRows, MullionError, readArrow, readCsv, readJson, readParquet } from "mullion";
import { afterAll, describe, expect, test } from "vitest";
import { limits } from "../../src/io/limits.js";
import { csv, EVERY_TYPE, EXTREME_ROWS, expectRefusal, inChunksOf, scratch, withSettings } from "./support.js";

const { folder, path, saved } = scratch();
const ROWS = [
  { k: "a", v: 1 },
  { k: "b", v: 2 },
];

async function written(frame, method: string) {
  if (method === "toArrow") return frame.toArrow({ format: "file" });
  const parts = [];
  await frame[method](new WritableStream({ write: (part) => void parts.push(part) }));
  return new Uint8Array(Buffer.concat(parts));
}

const server = createServer((request, response) => {
  createReadStream(path(request.url.split("?")[0]))
    .on("error", () => response.writeHead(404).end())
    .pipe(response);
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;
afterAll(() => server.close().closeAllConnections());

const FORMATS = [
  ["writeCsv", readCsv],
  ["writeJson", readJson],
  ["writeParquet", readParquet],
  ["toArrow", readArrow],
];

describe.each(FORMATS)("the file of %s", (method, read) => {
  test("is read from every kind of source", async () => {
    const bytes = await written(fromRows(ROWS), method);
    const file = saved(method, bytes);
    async function* reusingItsBuffer() {
      const one = new Uint8Array(1);
      for (const byte of bytes) yield one.fill(byte);
    }
    const unaligned = Uint8Array.of(0, ...bytes).subarray(1);
    const web = [new Blob([bytes]), new Blob([bytes]).stream(), new Response(bytes), `${origin}/${method}`];
    for (const source of [
      file,
      pathToFileURL(file),
      unaligned,
      bytes.slice().buffer,
      createReadStream(file),
      reusingItsBuffer(),
      ...web,
    ]) {
      expect(await (await read(source)).collect()).toEqual(ROWS);
    }
  });

  test("is refused by the other readers", async () => {
    const bytes = await written(fromRows(ROWS), method);
    for (const [, other] of FORMATS)
      if (other !== read) await expectRefusal(other(bytes), "MALFORMED_FILE", /read|JSON/);
  });

  test("gives only a MullionError when damaged", async () => {
    const bytes = await written(fromRows(EXTREME_ROWS, { schema: EVERY_TYPE }), method);
    let refusals = 0;
    for (const [at, byte] of fc.sample(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { numRuns: 150, seed: 1 })) {
      try {
        await (await read(bytes.with(at, byte))).collect();
      } catch (error) {
        expect(error).toBeInstanceOf(MullionError);
        refusals++;
      }
    }
    expect(refusals).toBeGreaterThan(10);
  });

  test("reports progress, and stops on its signal", async () => {
    const bytes = await written(fromRows(ROWS), method);
    const seen = [];
    await inChunksOf(4, () => read(bytes, { onProgress: (progress) => seen.push(progress) }));
    expect(seen.length).toBeGreaterThan(2);
    expect(seen.at(-1)).toEqual({ phase: "read", done: bytes.length, total: bytes.length });
    const stopper = new AbortController();
    await expectRefusal(
      read(bytes, { signal: stopper.signal, onProgress: () => stopper.abort() }),
      "ABORTED",
      /signal/,
    );
  });
});

test("Parquet and Arrow that are cut short are refused", async () => {
  const frame = fromRows(ROWS);
  for (const [bytes, read] of [
    [await written(frame, "writeParquet"), readParquet],
    [await written(frame, "toArrow"), readArrow],
    [await frame.toArrow(), readArrow],
  ]) {
    for (const missing of [1, 4, 16, 50, bytes.length - 7]) {
      await expectRefusal(read(bytes.subarray(0, -missing)), "MALFORMED_FILE", /cut short/);
    }
  }
});

test("an abort ends the wait for a stalled stream, and closes it", async () => {
  const stream = new PassThrough();
  stream.write(gzipSync("k,v\n").subarray(0, 12));
  await expectRefusal(readCsv(stream, { signal: AbortSignal.timeout(20) }), "ABORTED", /signal/);
  await expect.poll(() => stream.destroyed).toBe(true);
});

test.each([
  [path("missing.csv"), {}, "FILE_ACCESS", /missing\.csv: there is no such file/],
  [folder, {}, "FILE_ACCESS", /is a folder/],
  [`${origin}/missing.csv?token=secret`, {}, "FILE_ACCESS", /missing\.csv: the server answered 404/],
  [new ReadableStream({ pull: (stream) => stream.error(new Error("broke")) }), {}, "FILE_ACCESS", /broke/],
  [Buffer.from("PK\x03\x04..."), {}, "MALFORMED_FILE", /Excel workbook/],
  [Buffer.from("<!DOCTYPE html>\n<p>Sign in"), {}, "MALFORMED_FILE", /HTML/],
  [new Uint8Array(100), {}, "MALFORMED_FILE", /not text/],
  [5, {}, "INVALID_ARGUMENT", /path, URL/],
  [undefined, {}, "INVALID_ARGUMENT", /path, URL/],
  ["x.csv", null, "INVALID_ARGUMENT", /options as an object/],
  ["x.csv", { delimeter: ";" }, "INVALID_ARGUMENT", /mean "delimiter"/],
  ["x.csv", { delimiter: "||" }, "INVALID_ARGUMENT", /one ASCII character/],
  ["x.csv", { encoding: "klingon" }, "INVALID_ARGUMENT", /Unknown encoding/],
  ["x.csv", { timeZone: "Mars" }, "INVALID_ARGUMENT", /Unknown time zone/],
  ["x.csv", { dateFormat: "dd/mm/yyyy" }, "INVALID_ARGUMENT", /MM \(month\)/],
  ["x.csv", { schema: {}, types: {} }, "INVALID_ARGUMENT", /not both/],
  ["x.csv", { schema: { v: "float" } }, "INVALID_SCHEMA", /"double"/],
])("bad source or options %#", async (source, options, code, message) => {
  await expectRefusal(readCsv(source, options), code, message);
});

test("an endless record is refused at the limit", async () => {
  for (const [read, start] of [
    [readCsv, 'k,v\na,"'],
    [readJson, '\n{"v":"'],
  ]) {
    async function* endless() {
      for (yield start; ; ) yield "x".repeat(1 << 16);
    }
    await withSettings(limits, { recordBytes: 1 << 20 }, () =>
      expectRefusal(read(endless()), "LIMIT_EXCEEDED", /from line \d: a record is longer than 1 MiB/),
    );
  }
});

test("too many columns or values, and gzip that expands too far, are refused", async () => {
  await expectRefusal(csv("a,".repeat(300_000)), "LIMIT_EXCEEDED", /100000 columns/);
  await withSettings(limits, { cells: 3 }, () => expectRefusal(csv("k,v\na,1\nb,2\n"), "LIMIT_EXCEEDED", /3 values/));
  await withSettings(limits, { gzipFreeBytes: 1 << 20 }, () =>
    expectRefusal(csv(gzipSync(`v\n${"1\n".repeat(2e6)}`)), "LIMIT_EXCEEDED", /expands beyond 1 MiB/),
  );
  const parquet = await readParquet(await written(fromRows(ROWS), "writeParquet"));
  await withSettings(limits, { blockBytes: 4 }, () => expectRefusal(parquet.collect(), "LIMIT_EXCEEDED", /a block of/));
});
