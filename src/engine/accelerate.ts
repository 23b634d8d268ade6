import { liveArrays } from "./operators/batch-arrays.js";
import { useMemoryReuse } from "./operators/execute.js";
import { builtin } from "./platform.js";
import { usePoolSort } from "./sort/ordinals.js";
import { sortPoolByRadix } from "./sort/pool-radix.js";
import { useThreads } from "./threads/driver.js";
import { useWebAssembly } from "./threads/scratch.js";
import { createSharedBuffer } from "./threads/shared-memory.js";
import { canSpread, spread } from "./threads/spread.js";
import { instantiateLoops } from "./threads/web-assembly.js";
import { Arena, currentArena } from "./vector/arena.js";
import { useSharedMemory } from "./vector/memory.js";
import { useMargins } from "./window/evaluate.js";
import { looksNearby, partsOf } from "./window/margins.js";

/** Switches on what makes large queries quicker and changes no result. "mullion/core" leaves all of it out. */
export function accelerate(): void {
  useMemoryReuse({
    host: (work) => new Arena().host(work),
    keepOnly: (batches) => currentArena()?.releaseAllBut(() => batches.flatMap(liveArrays)),
  });
  useMargins({ looksNearby, partsOf });
  usePoolSort(sortPoolByRadix);
  useWebAssembly(instantiateLoops);
  if (typeof SharedArrayBuffer !== "function" || !builtin("worker_threads")) return;
  useSharedMemory(createSharedBuffer);
  useThreads((job, threads, afterTask) => (canSpread(job) ? spread(job, threads, afterTask) : undefined));
}
