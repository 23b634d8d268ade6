// Runs the loops as WebAssembly where that is possible. On Node 20 it is two to four times as fast as the same JavaScript.

import * as portable from "../loops/index.js";
import { builtin } from "../platform.js";
import type { CompiledLoops } from "./scratch.js";

const PAGE_BYTES = 65_536;
const MOST_PAGES = 32_768;
/** The module's own constants lie below this. */
const FIRST_FREE_BYTE = PAGE_BYTES;

let compiled: WebAssembly.Module | null | undefined;

/** Like the worker's file, it lies beside the built module, so a bundle or a browser has none. */
function compile(): WebAssembly.Module | null {
  const here: string | undefined = import.meta.url;
  const fs = here?.endsWith("/engine/threads/web-assembly.js") ? builtin("fs") : undefined;
  return fs ? new WebAssembly.Module(new Uint8Array(fs.readFileSync(new URL(here.replace(/\.js$/, ".wasm"))))) : null;
}

type Loop = (...args: unknown[]) => unknown;

/** A loop that is given an array from outside the module's memory runs as JavaScript. */
function bind(exported: Loop, fallback: Loop, memory: ArrayBuffer): Loop {
  return (...args) => {
    if (args.some((arg) => ArrayBuffer.isView(arg) && arg.buffer !== memory)) return fallback(...args);
    return exported(...args.map((arg) => (ArrayBuffer.isView(arg) ? arg.byteOffset : arg)));
  };
}

/** The memory never grows: that would detach its buffer, after which V8 checks every typed array access of the thread. */
export function instantiateLoops(byteLength: number): CompiledLoops | undefined {
  try {
    if (compiled === undefined) {
      compiled = null;
      compiled = compile();
    }
    if (!compiled) return undefined;
    const pages = Math.min(Math.ceil(byteLength / PAGE_BYTES) + 1, MOST_PAGES);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(compiled, { env: { memory } });
    const { buffer } = memory;
    const loops = new Map<unknown, Loop>(
      Object.entries(portable).map(([name, loop]) => [loop, bind(exports[name] as Loop, loop as Loop, buffer)]),
    );
    return { buffer, firstByte: FIRST_FREE_BYTE, fast: (loop) => loops.get(loop) as never };
  } catch {
    // A runtime without WebAssembly, or without the address space for it, gives the same results more slowly.
    return undefined;
  }
}
