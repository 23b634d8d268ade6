// Compiles to dist/, then adds the WebAssembly loops and the CommonJS entries.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));
rmSync("dist", { recursive: true, force: true });
try {
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc"], { stdio: "inherit" });
} catch {
  process.exit(1);
}

// The loops, as one AssemblyScript file: without their imports, and after the definitions of what those stood for.
const LOOPS = "src/engine/loops";
const parts = readdirSync(LOOPS).filter(
  (name) => name.endsWith(".ts") && !["index.ts", "portable.ts", "sizes.ts"].includes(name),
);
const source = ["portable.as", "sizes.ts", ...parts].map((name) =>
  readFileSync(`${LOOPS}/${name}`, "utf8").replace(/^import [^;]*;/gm, ""),
);
const options = {
  optimizeLevel: 3,
  enable: "simd",
  runtime: "stub",
  importMemory: true,
  noExportMemory: true,
  noAssert: true,
};
const { binary, error, stderr } = await asc.compileString(source.join("\n"), options);
if (error) throw new Error(`${LOOPS} is not valid AssemblyScript:\n${stderr}`);
writeFileSync("dist/src/engine/threads/web-assembly.wasm", binary);

// The CommonJS entries load the ES modules, so that a process has one copy of the library.
// TypeScript takes a declaration file's module format from the nearest package.json, so CommonJS needs its own copies.
const isDeclaration = (path) => path.endsWith(".d.ts") || statSync(path).isDirectory();
for (const folder of ["plan", "src"])
  cpSync(`dist/${folder}`, `dist/cjs/${folder}`, { recursive: true, filter: isDeclaration });
writeFileSync("dist/cjs/package.json", '{ "type": "commonjs" }\n');
for (const target of Object.values(JSON.parse(readFileSync("package.json", "utf8")).exports)) {
  if (!target.require) continue;
  const path = posix.relative(posix.dirname(target.require.default), target.import.default);
  writeFileSync(target.require.default, `module.exports = require("${path}");\n`);
}
