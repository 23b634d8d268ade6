// The WebAssembly memory in which a query's arrays lie, and the loops that work in it.
// On Node 20 they are two to four times as fast as the same loops in JavaScript.
import * as portable from "../loops/index.js";
import type { ArrayType, NumberArray } from "./arrays.js";

export type Loops = typeof portable;
type Loop = (...args: unknown[]) => unknown;

export const JAVASCRIPT_LOOPS: Loops = portable;
export const PAGE_BYTES = 65_536;

/** A run of bytes in a heap. */
export interface Region {
  readonly offset: number;
  readonly size: number;
}

/**
 * One thread's view of the memory. The memory is shared even where there are no threads: growing an unshared one
 * would detach its arrays.
 */
export class Heap {
  /** Each runs as WebAssembly if all its arrays lie in this heap, and as JavaScript otherwise. */
  readonly loops: Loops;
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  /** Growing makes a new buffer, which comes first here. Arrays on the earlier ones stay valid. */
  readonly #buffers: ArrayBufferLike[];
  #byteLength: number;

  constructor(module: WebAssembly.Module, memory: WebAssembly.Memory) {
    this.module = module;
    this.memory = memory;
    this.#buffers = [memory.buffer];
    this.#byteLength = memory.buffer.byteLength;
    this.loops = this.link(module, portable);
  }

  /** Some loops, each of which runs in its compiled form from `module` where it can. */
  link<Set extends object>(module: WebAssembly.Module, loops: Set): Set {
    const { exports } = new WebAssembly.Instance(module, { env: { memory: this.memory } });
    const bound = Object.entries(loops).map(([name, loop]) => [name, this.#bind(exports[name] as Loop, loop as Loop)]);
    return Object.fromEntries(bound);
  }

  #bind(compiled: Loop, fallback: Loop): Loop {
    return (...args) => {
      const addresses = args.slice();
      for (let index = 0; index < args.length; index++) {
        const arg = args[index] as NumberArray | null;
        if (typeof arg !== "object" || arg === null) continue;
        if (!this.holds(arg)) return fallback(...args);
        addresses[index] = arg.byteOffset;
      }
      return compiled(...addresses);
    };
  }

  get byteLength(): number {
    return this.#byteLength;
  }

  holds({ buffer }: ArrayBufferView): boolean {
    return buffer === this.#buffers[0] || this.#buffers.includes(buffer);
  }

  /** Throws if the machine refuses. Growing by no pages catches up with another thread's growth. */
  grow(pages: number): void {
    this.memory.grow(pages);
    this.#buffers.unshift(this.memory.buffer);
    this.#byteLength = this.memory.buffer.byteLength;
  }

  view<Array extends NumberArray>(Type: ArrayType<Array>, offset: number, length: number): Array {
    if (offset + length * Type.BYTES_PER_ELEMENT > this.#byteLength) this.grow(0);
    return new Type(this.#buffers[0], offset, length);
  }
}
