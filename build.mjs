// Compiles to dist/, then adds the WebAssembly loops and the CommonJS entries.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";
import { buildCommonJs } from "./build-commonjs.mjs";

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

await buildCommonJs();
