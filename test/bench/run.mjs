// Usage: npm run bench [-- SECTION...] [--write]. With --write, the tables and chart in docs/ are replaced.
import { fork } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { SECTION_NAMES, tableOf, writeDocs } from "./report.mjs";

const args = process.argv.slice(2);
const names = args.filter((arg) => !arg.startsWith("--"));
const unknown = names.find((name) => !SECTION_NAMES.includes(name));
if (unknown) throw new Error(`Unknown section ${unknown}. Sections: ${SECTION_NAMES.join(", ")}.`);

if (process.send) {
  const { SECTIONS } = await import("./sections.mjs");
  for await (const row of SECTIONS[names[0]]()) await new Promise((resolve) => process.send(row, resolve));
  process.disconnect();
} else {
  const results = {};
  // Each section has a process of its own, so that none inherits another's heap.
  for (const name of names.length > 0 ? names : SECTION_NAMES) {
    results[name] = [];
    const child = fork(fileURLToPath(import.meta.url), [name]).on("message", (row) => results[name].push(row));
    const [code] = await once(child, "close");
    console.log(`\n${tableOf(name, results[name])}`);
    if (code !== 0) process.exitCode = 1;
  }
  if (args.includes("--write") && !process.exitCode) writeDocs(results);
}
