// Gives each distinct key an id, by hashing. The ids count from 0 in order of first appearance.
import { inTurn, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { reached, tuning } from "../tuning.js";
import { type Key, readWords, totalWords } from "./key.js";

/** Varies by process, so that no fixed input collides everywhere. No id depends on it. */
export const HASH_SEED = (Math.random() * 2 ** 31) | 0;

/** See `loops/hashing.ts`. */
export interface KeyTable {
  readonly bins: Int32Array;
  readonly mask: number;
  readonly width: number;
  readonly seed: number;
}

/** The bins for a table that is at most half full. */
export const binsFor = (keys: number): number => 2 ** Math.ceil(Math.log2(2 * keys + 2));

/** Writes each row's id to `ids`. Returns the table, and how many ids there are. */
export function* numberKeys(runtime: Runtime, keys: readonly Key[], ids: Int32Array): Work<[KeyTable, number]> {
  reached("keys-by-hash");
  const { scratch, loops } = runtime;
  const width = totalWords(keys);
  const newTable = (bins: number): KeyTable => ({
    bins: runtime.zeroed(runtime.ints(bins * (width + 1))),
    mask: bins - 1,
    width,
    seed: HASH_SEED,
  });
  let table = newTable(binsFor(Math.min(ids.length, 2 * tuning.blockRows)));
  let used = 0;
  yield* inTurn(scratch, ids.length, (from, to) => {
    if (binsFor(used + to - from) > table.mask + 1) {
      reached("key-table-grown");
      // Where nearly every key has been new, most of the others will be too.
      const expected = Math.min((used > 0.95 * from ? 16 : 2) * used + to - from, used + ids.length - from);
      const larger = newTable(binsFor(expected));
      loops.moveKeys(table.bins, table.mask + 1, larger.bins, larger.mask, width, HASH_SEED);
      runtime.release(table);
      table = larger;
    }
    const words = readWords(scratch, keys, from, to);
    used = loops.insertKeys(table.bins, table.mask, width, HASH_SEED, words, to - from, used, ids.subarray(from));
  });
  return [table, used];
}
