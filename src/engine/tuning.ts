/** The sizes at which the engine changes method. Tests shrink them so that small tables reach every path. */
export const tuning = {
  /** Arrays of at least this many elements go in shared memory, and inputs of as many rows use worker threads. */
  parallelRows: 65_536,
  /** Rows per task in a pass over whole columns. */
  chunkRows: 131_072,
  /** Rows of such a pass that are copied into the cache at a time. */
  blockRows: 4096,
  /** Rows that are sorted or evaluated together, small enough to stay in cache. */
  tileRows: 16_384,
  /** A larger partition is split by key range for sorting, and by position for evaluation. */
  splitRows: 262_144,
  /** Runs up to this length are sorted by insertion. */
  insertionRows: 24,
  /** Runs up to this length need one radix pass, longer ones two. */
  onePassRows: 2048,
  /** Whole-number keys with up to this many combinations are grouped through a table, not by hashing. */
  directGroups: 1 << 22,
};

/** How often each size- or data-dependent path ran on this thread, so that tests can assert that they reach it. */
export const pathCounts = new Map<string, number>();

// Only tests read the counts, so a bundler may drop the calls.
/* @__NO_SIDE_EFFECTS__ */
export function reached(path: string): void {
  pathCounts.set(path, (pathCounts.get(path) ?? 0) + 1);
}
