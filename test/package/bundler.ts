// Bundles a program that uses this checkout as `mullion`, as an application's build would.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { build } from "vite";
import { temporaryFolder } from "./shell.js";

export function bundlerProject() {
  const root = temporaryFolder();
  mkdirSync(join(root, "node_modules"));
  symlinkSync(resolve("."), join(root, "node_modules/mullion"), "junction");
  writeFileSync(join(root, "package.json"), '{ "type": "module" }');
  let count = 0;
  const entryWith = (code) => {
    const path = join(root, `entry-${count++}.js`);
    writeFileSync(path, code);
    return path;
  };

  /** `bytes` and `modules` are of the chunks that load at once. */
  async function withVite(code, rollupOptions = {}) {
    const input = entryWith(code);
    const outDir = `${input}.out`;
    const { output } = await build({
      root,
      configFile: false,
      logLevel: "error",
      // The test runner sets this to "test".
      define: { "process.env.NODE_ENV": '"production"' },
      build: { outDir, rollupOptions: { input, ...rollupOptions } },
    });
    const entry = output.find(({ isEntry }) => isEntry);
    const eager = new Set([entry]);
    for (const { imports } of eager)
      for (const name of imports) eager.add(output.find(({ fileName }) => fileName === name));
    return {
      path: join(outDir, entry.fileName),
      chunks: output.length,
      bytes: [...eager].reduce((total, { code }) => total + gzipSync(code).length, 0),
      modules: [...eager].flatMap(({ moduleIds }) => moduleIds),
    };
  }

  function withEsbuild(code) {
    const input = entryWith(code);
    const path = `${input}.out.js`;
    buildSync({ entryPoints: [input], bundle: true, minify: true, format: "esm", outfile: path });
    return { path, bytes: gzipSync(readFileSync(path)).length };
  }

  return { withVite, withEsbuild };
}
