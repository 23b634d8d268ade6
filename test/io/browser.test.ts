import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { expect, test } from "vitest";

const PAGE = `
  import { readArrow, readCsv, readJson, readParquet } from "./src/index.ts";
  async function written(frame, method) {
    const parts = [];
    await frame[method](new WritableStream({ write: (part) => void parts.push(part) }));
    return new Blob(parts);
  }
  globalThis.result = (async () => {
    let frame = await readCsv(gzipped);
    frame = await readParquet(await written(frame, "writeParquet"));
    frame = await readJson(await written(frame, "writeJson"));
    frame = await readArrow(await frame.toArrow());
    const refusal = await frame.writeCsv("out.csv").catch((error) => error.code);
    return [await (await written(frame, "writeCsv")).text(), refusal];
  })();
`;

test("every format is read and written with nothing but the web platform", async () => {
  const { outputFiles } = await build({
    stdin: { contents: PAGE, resolveDir: fileURLToPath(new URL("../..", import.meta.url)) },
    bundle: true,
    platform: "browser",
    write: false,
    logLevel: "error",
  });
  const streams = { ReadableStream, WritableStream, DecompressionStream };
  // The host's encoder and streams make arrays of the host's classes.
  const web = {
    ...streams,
    Uint8Array,
    ArrayBuffer,
    Blob,
    Response,
    URL,
    TextDecoder,
    TextEncoder,
    atob,
    setTimeout,
    performance,
  };
  const page = { ...web, gzipped: new Blob([gzipSync("k;v\né;1,5\n")]), result: undefined };
  runInNewContext(outputFiles[0].text, page);
  expect([...(await page.result)]).toEqual(["k,v\né,1.5\n", "UNSUPPORTED"]);
});
