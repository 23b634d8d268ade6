// Compiles to dist/, then adds the CommonJS entries. They load the ES modules, so a process has one copy of the library.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync, statSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
try {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
} catch {
  process.exit(1);
}

// TypeScript takes a declaration file's module format from the nearest package.json, so CommonJS needs its own copies.
const isDeclaration = (path) => path.endsWith(".d.ts") || statSync(path).isDirectory();
for (const folder of ["plan", "src"])
  cpSync(`dist/${folder}`, `dist/cjs/${folder}`, { recursive: true, filter: isDeclaration });
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
for (const entry of ["src/index.js", "src/duckdb/index.js", "src/spark/index.js"]) {
  const up = "../".repeat(entry.split("/").length);
  writeFileSync(`dist/cjs/${entry}`, `module.exports = require("${up}${entry}");\n`);
}
