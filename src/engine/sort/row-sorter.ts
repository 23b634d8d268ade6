import { NO_FLOATS, NO_INTS } from "../loops/portable.js";
import { setUpRadix } from "../loops/radix.js";
import { BANDS, RADIX_CELLS } from "../loops/sizes.js";
import { sortByKey } from "../loops/sort-keys.js";
import type { Scratch } from "../threads/scratch.js";
import { inJavaScript } from "../threads/scratch.js";
import { reached, tuning } from "../tuning.js";
import type { Numbers } from "../vector/vector.js";

/** A column whose numbers are in the order of its cells. */
export interface SortKey extends Numbers {
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export const ascendingKey = (values: Float64Array): SortKey => ({
  values,
  valid: null,
  descending: false,
  nullsFirst: true,
});

function noteMethods(methods: number): void {
  if (methods & 1) reached("sort-already-ordered");
  if (methods & 2) reached("sort-one-pass");
  if (methods & 4) reached("sort-two-passes");
  if (methods & 8) reached("sort-by-merging");
}

/**
 * Stably sorts `rows`, which index the keys from `base` up to `end`, a key at a time: each later key sorts only the ties
 * of the one before. `levels` comes with 0 where a range to sort starts, and 1 elsewhere. It leaves telling how each row
 * differs from the one before: on key `level` (from 1), or, past the last key, not at all.
 */
export function sortByKeys(
  scratch: Scratch,
  keys: readonly SortKey[],
  base: number,
  end: number,
  rows: Int32Array,
  levels: Uint8Array,
): void {
  const count = rows.length;
  scratch.briefly(() => {
    const [loaded, spareKeys] = [scratch.floats(count), scratch.floats(count)];
    const [spareRows, work, table, ends] = [count, count, RADIX_CELLS, BANDS].map((length) => scratch.ints(length));
    const columns = keys.map(({ values, valid }) =>
      [values, valid].map((array) =>
        array?.buffer === loaded.buffer ? array.subarray(base, end) : scratch.copyOf(array, base, end),
      ),
    );
    // The set-up and the sort share state, so they must be of one kind even if some array did not fit.
    const together = [rows, levels, spareKeys, spareRows, work, table, ends, ...columns.flat()].every(
      (array) => !array || array.buffer === loaded.buffer,
    );
    const fast = together ? scratch.fast : inJavaScript;
    fast(setUpRadix)(loaded, spareKeys, rows, spareRows, work, table, tuning.insertionRows, tuning.onePassRows);
    keys.forEach((key, index) => {
      const [values, valid] = columns[index] as [Float64Array, Uint8Array | null];
      const sign = key.descending ? -1 : 1;
      if (fast(sortByKey)(values, valid, sign, key.nullsFirst, index + 1, rows, levels, count, loaded, spareRows, ends))
        reached("sort-in-bands");
    });
    noteMethods(fast(setUpRadix)(loaded, loaded, table, table, table, table, 0, 0));
    // Or the JavaScript would keep a large task's arrays alive.
    setUpRadix(NO_FLOATS, NO_FLOATS, NO_INTS, NO_INTS, NO_INTS, NO_INTS, 0, 0);
  });
}
