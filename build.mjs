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
const names = readdirSync(LOOPS);
const twinOf = (name) => (names.includes(name.replace(/\.ts$/, ".as")) ? name.replace(/\.ts$/, ".as") : name);
const parts = ["portable.ts", "sizes.ts", ...names.filter((name) => name.endsWith(".ts") && name !== "index.ts")];
const source = [...new Set(parts)].map((name) =>
  readFileSync(`${LOOPS}/${twinOf(name)}`, "utf8")
    .replace(/^import [^;]*;/gm, "")
    .replace(/@inline\s*\*\/\n/g, "*/\n@inline "),
);
const options = {
  optimizeLevel: 3,
  enable: ["simd", "threads"],
  sharedMemory: true,
  maximumMemory: 65_536,
  // Names make a profile readable.
  debug: process.env.MULLION_PROFILE !== undefined,
  runtime: "stub",
  importMemory: true,
  noExportMemory: true,
  noAssert: true,
};
const { binary, error, stderr } = await asc.compileString(source.join("\n"), options);
if (error) throw new Error(`${LOOPS} is not valid AssemblyScript:\n${stderr}`);
// As part of a module, the binary goes wherever a bundler takes the code.
const encoded = Buffer.from(binary).toString("base64");
writeFileSync("dist/src/engine/runtime/loops-binary.js", `export const LOOPS_BINARY = "${encoded}";\n`);

await buildCommonJs();
