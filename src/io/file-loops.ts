import type { Allocator } from "../engine/runtime/allocator.js";
import type { Heap } from "../engine/runtime/heap.js";
import { compileLoops } from "../engine/runtime/workspace.js";
import * as portable from "./loops/index.js";
import { FILE_LOOPS_BINARY } from "./loops-binary.js";

/** For `loops/shortest.ts`. */
export const FIVES = BigInt64Array.from({ length: 23 }, (_, power) => 5n ** BigInt(power));

const linked = new WeakMap<Heap, typeof portable>();
let compiled: WebAssembly.Module | undefined;

/** The file loops, in the form that is quickest on the allocator's arrays. */
export function fileLoops({ heap }: Allocator): typeof portable {
  if (!heap) return portable;
  compiled ??= compileLoops(FILE_LOOPS_BINARY);
  const loops = linked.get(heap) ?? heap.link(compiled, portable);
  linked.set(heap, loops);
  return loops;
}
