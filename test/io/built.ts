// The built package, whose loops are WebAssembly and run on worker threads, at sizes that small files reach.
import { expect } from "vitest";
import { pathCounts, tuning } from "../../dist/src/engine/tuning.js";
import { withSettings } from "./support.js";

export * as built from "../../dist/src/index.js";

export const onThreads = (work) => withSettings(tuning, { parallelRows: 16, chunkRows: 512, blockRows: 128 }, work);

/** Runs `work`, which must take the named path. */
export async function reaching(path: string, work) {
  const before = pathCounts.get(path) ?? 0;
  const result = await work();
  expect(pathCounts.get(path) ?? 0, path).toBeGreaterThan(before);
  return result;
}

export function dice(seed: number) {
  let state = seed;
  const below = (count: number) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % count;
  };
  return { below, pick: (choices) => choices[below(choices.length)] };
}

export async function writtenBy(write): Promise<Buffer> {
  const parts: Uint8Array[] = [];
  await write(new WritableStream({ write: (part) => void parts.push(part) }));
  return Buffer.concat(parts);
}
