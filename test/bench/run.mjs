// Usage: npm run bench [-- SECTION...] [--only=WORD,...] [--rows=N] [--write]. See "Method" in docs/performance.md.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { sectionsAsked, writesDocs } from "./options.mjs";
import { headOf, lineOf, SECTION_NAMES, writeDocs } from "./report.mjs";

const unknown = sectionsAsked.find((name) => !SECTION_NAMES.includes(name));
if (unknown) throw new Error(`Unknown section ${unknown}. Sections: ${SECTION_NAMES.join(", ")}.`);

/** Each section has a process of its own, so that none inherits another's heap. */
async function measure(section) {
  const rows = [];
  const child = fork(fileURLToPath(import.meta.url), process.argv.slice(2), {
    env: { ...process.env, BENCH_SECTION: section },
  });
  child.on("message", (row) => {
    if (rows.length === 0) console.log(`\n${headOf(section)}`);
    console.log(lineOf(section, row));
    rows.push(row);
  });
  const [code] = await once(child, "close");
  if (code !== 0) process.exitCode = 1;
  return rows;
}

if (process.env.BENCH_SECTION) {
  const { SECTIONS } = await import("./sections.mjs");
  for await (const row of SECTIONS[process.env.BENCH_SECTION]())
    await new Promise((resolve) => process.send(row, resolve));
  process.disconnect();
} else {
  const results = {};
  for (const section of sectionsAsked.length > 0 ? sectionsAsked : SECTION_NAMES)
    results[section] = await measure(section);
  if (!process.exitCode && Object.values(results).flat().length === 0) throw new Error("No case was chosen.");
  if (writesDocs && !process.exitCode) writeDocs(results);
}
