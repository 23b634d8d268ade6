// Small thresholds, with which tables of a few rows take the paths that are meant for millions.
import fc from "fast-check";
import { PAGE_BYTES } from "../../src/engine/runtime/heap.js";
import { SCRATCH_BYTES } from "../../src/engine/runtime/scratch.js";
import { tuning } from "../../src/engine/tuning.js";

type Tuning = typeof tuning;
type Thresholds = Partial<Tuning>;

export const smallThresholds: fc.Arbitrary<Thresholds> = fc.noShrink(
  fc.record({
    parallelRows: fc.constantFrom(1, 4, 65_536),
    chunkRows: fc.constantFrom(1, 3, 8, 64),
    blockRows: fc.constantFrom(2, 5, 4096),
    morselRows: fc.constantFrom(1, 2, 5, 16, 64),
    splitRows: fc.constantFrom(2, 4, 9, 1000),
    morselPerHalo: fc.constantFrom(0, 0, 1, 6),
    insertionRows: fc.constantFrom(1, 2, 4, 24),
    shortRunRows: fc.constantFrom(1, 1, 6, 256),
    cachedBytes: fc.constantFrom(0, 1 << 19),
    bucketedRows: fc.constant(0),
    mostBuckets: fc.constantFrom(1, 2, 4, 1024),
    histogramBinsPerRow: fc.constantFrom(0, 4096, 4096),
    fewCandidates: fc.constantFrom(0, 1, 6),
    guessedTextBytes: fc.constantFrom(0, 24),
    // The last leaves room for a few arrays, so that loops meet some inside the heap and some outside it.
    heapBytes: fc.constantFrom(tuning.heapBytes, tuning.heapBytes, tuning.heapBytes, PAGE_BYTES + SCRATCH_BYTES + 1500),
    searchSteps: fc.constantFrom(4, 30, 200, tuning.searchSteps),
    probedRows: fc.constantFrom(1, 1, 8192),
    sampledPairs: fc.constantFrom(1, 1 << 21),
    fewMatches: fc.constantFrom(1, 2, 128),
    oneTableKeys: fc.constantFrom(0, 3, 1 << 18),
    directGroups: fc.constantFrom(1, 16, 4096),
  }),
);

/** With these, nearly every partition is taken in parts. */
export const smallParts: fc.Arbitrary<Thresholds> = smallThresholds.map((thresholds) => ({
  ...thresholds,
  morselRows: Math.min(thresholds.morselRows as number, 5),
  splitRows: Math.min(thresholds.splitRows as number, 4),
}));

/** Test files share modules, so the old thresholds always come back. */
export async function withThresholds(target: Tuning, thresholds: Thresholds, run: () => Promise<void>): Promise<void> {
  const saved = { ...target };
  Object.assign(target, thresholds);
  try {
    await run();
  } catch (cause) {
    throw new Error(`Tuned to ${JSON.stringify(thresholds)}. ${(cause as Error).message}`, { cause });
  } finally {
    Object.assign(target, saved);
  }
}
