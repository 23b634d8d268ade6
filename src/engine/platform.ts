import type * as Buffers from "node:buffer";
import type * as Fs from "node:fs";
import type * as Os from "node:os";
import type * as Path from "node:path";
import type * as Timers from "node:timers";
import type * as Url from "node:url";
import type * as V8 from "node:v8";
import type * as WorkerThreads from "node:worker_threads";
import type * as Zlib from "node:zlib";

interface Builtins {
  buffer: typeof Buffers;
  fs: typeof Fs;
  os: typeof Os;
  path: typeof Path;
  timers: typeof Timers;
  url: typeof Url;
  v8: typeof V8;
  worker_threads: typeof WorkerThreads;
  zlib: typeof Zlib;
}

/** A module of Node or Bun, or undefined in a browser. It is not an import, so bundlers have nothing to resolve. */
export function builtin<Name extends keyof Builtins>(name: Name): Builtins[Name] | undefined {
  return globalThis.process?.getBuiltinModule?.(name) as Builtins[Name] | undefined;
}
