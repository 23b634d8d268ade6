// Gives each distinct key an id, by hashing. The ids count from 0 in order of first appearance.
import type { Allocator } from "../runtime/allocator.js";
import type { Loops } from "../runtime/heap.js";
import { inTurn, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { tuning } from "../tuning.js";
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

/** Fetches the entries of a large table that an index will need, all at once. Each is `stride` ints. */
export function fetchEntries(loops: Loops, table: Int32Array, index: Int32Array, stride: number): void {
  if (table.byteLength > tuning.cachedBytes) loops.touchInts(table, index, stride, index.length);
}

/** Writes to `ids` the bin at which the search for each key starts, and gives the keys' words. */
export function startSearch(
  scratch: Scratch,
  { bins, mask, width, seed }: KeyTable,
  keys: readonly Key[],
  from: number,
  ids: Int32Array,
): Int32Array {
  const words = readWords(scratch, keys, from, from + ids.length);
  scratch.loops.hashKeys(words, width, seed, mask, ids.length, ids);
  fetchEntries(scratch.loops, bins, ids, width + 1);
  return words;
}

/** Among n rows drawn evenly from d keys, about n² / 2d repeat an earlier key. */
const expectedKeys = (rows: number, distinct: number): number => (rows * rows) / (2 * (rows - distinct) + 1);

/** Numbers the keys of consecutive blocks of rows, in a table that grows. */
export class KeyNumbering {
  table: KeyTable;
  /** How many ids are in use. */
  count = 0;
  readonly #memory: Allocator;
  readonly #keys: readonly Key[];
  readonly #ids: Int32Array;

  /** It writes the id of each of the keys' rows to `ids`. */
  constructor(memory: Allocator, keys: readonly Key[], ids: Int32Array) {
    this.#memory = memory;
    this.#keys = keys;
    this.#ids = ids;
    this.table = this.#newTable(Math.min(ids.length, 2 * tuning.blockRows));
  }

  #newTable(keys: number): KeyTable {
    const [bins, width] = [binsFor(keys), totalWords(this.#keys)];
    return { bins: this.#memory.zeroed(this.#memory.ints(bins * (width + 1))), mask: bins - 1, width, seed: HASH_SEED };
  }

  /** An estimate of the keys of all rows, from those of the first `seen`. */
  expected(seen: number): number {
    const { count } = this;
    return Math.min(Math.max(count, expectedKeys(seen, count)), 16 * count, count + this.#ids.length - seen);
  }

  /** Numbers the next block. Returns the old table if it had to be replaced. */
  add(scratch: Scratch, from: number, to: number): KeyTable | undefined {
    const { loops } = scratch;
    const old = binsFor(this.count + to - from) > this.table.mask + 1 ? this.table : undefined;
    if (old) {
      this.table = this.#newTable(Math.min(this.expected(from) + to - from, this.count + this.#ids.length - from));
      loops.moveKeys(old.bins, old.mask + 1, this.table.bins, this.table.mask, old.width, old.seed);
    }
    const [{ table }, ids] = [this, this.#ids.subarray(from, to)];
    scratch.briefly(() => {
      const words = startSearch(scratch, table, this.#keys, from, ids);
      this.count = loops.insertKeys(table.bins, table.mask, table.width, words, ids.length, this.count, ids);
    });
    return old;
  }
}

/** Writes each row's id to `ids`. Returns the table, and how many ids there are. */
export function* numberKeys(runtime: Runtime, keys: readonly Key[], ids: Int32Array): Work<[KeyTable, number]> {
  const { scratch } = runtime;
  const numbering = new KeyNumbering(runtime, keys, ids);
  yield* inTurn(scratch, ids.length, (from, to) => runtime.release(numbering.add(scratch, from, to)));
  return [numbering.table, numbering.count];
}
