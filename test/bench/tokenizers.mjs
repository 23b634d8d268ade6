// Why Mullion has its own CSV tokenizer: it is measured here against the libraries that need no `eval`, each finding
// every field in the bytes of the first 20 MB of the flights. The libraries give strings, and ours
// gives positions, which is all that the columns need. Run with `node test/bench/tokenizers.mjs` after a build.
import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import Papa from "papaparse";
import { Tokenizer } from "../../dist/src/io/csv/tokenizer.js";
import { withFlightsCsv } from "./flight-files.mjs";
import { race, within } from "./timing.mjs";

const CHUNK_BYTES = 1 << 19;

/** Chunks of whole lines, so that every contender keeps only a little alive, as it would when streaming. */
function chunksOf(file, length) {
  const chunks = [];
  for (let start = 0; start < length; ) {
    const end = file.indexOf(10, start + CHUNK_BYTES) + 1;
    chunks.push(file.subarray(start, end));
    start = end;
  }
  return chunks;
}

const chunks = await withFlightsCsv((csv) => chunksOf(readFileSync(csv), 20e6));
const overChunks = (countFields) => () => chunks.reduce((total, chunk) => total + countFields(chunk), 0);
const fieldsIn = (rows) => rows.reduce((total, row) => total + row.length, 0);
const tokenizer = new Tokenizer({ delimiter: ",", quote: '"', trim: true }, "flights");

const contenders = {
  mullion: overChunks((chunk) => {
    tokenizer.scan(chunk, 1, true);
    return tokenizer.firstFields[tokenizer.count];
  }),
  papaparse: overChunks((chunk) => fieldsIn(Papa.parse(chunk.toString().trimEnd(), { delimiter: "," }).data)),
  "csv-parse": overChunks((chunk) => fieldsIn(parse(chunk))),
};
const check = within(contenders.papaparse(), 0, "fields");
const entries = Object.entries(contenders).map(([name, way]) => [name, { ways: [way], check }]);
for (const [name, millis] of Object.entries(await race(Object.fromEntries(entries), 3)))
  console.log(`${name}: ${Math.round(millis)} ms`);
