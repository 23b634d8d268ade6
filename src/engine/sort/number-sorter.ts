import { reached, tuning } from "../tuning.js";

const MOST_DIGIT_BITS = 11;
const MOST_CELLS = 1 << (MOST_DIGIT_BITS + 1);
/** Keys spread so unevenly that this many rounds leave a long run go to a comparison sort, which bounds the cost. */
const MOST_ROUNDS = 6;

/**
 * A stable sort of finite doubles that carries an item along with each. O(n) for all but contrived keys.
 *
 * Keys are scaled to cells between the run's own minimum and maximum, and radix-sorted by cell. There are several
 * cells per key, so few keys share one; those that do and are out of order get another round on their narrower range.
 */
export class NumberSorter {
  keys = new Float64Array(0);
  items = new Int32Array(0);
  private spareKeys = new Float64Array(0);
  private spareItems = new Int32Array(0);
  private readonly low = new Int32Array(MOST_CELLS);
  private readonly high = new Int32Array(MOST_CELLS);

  /** Makes room for `length` keys and items. Their contents are lost. */
  reserve(length: number): void {
    if (length <= this.keys.length) return;
    const size = Math.max(length, Math.min(2 * this.keys.length, tuning.splitRows));
    this.keys = new Float64Array(size);
    this.items = new Int32Array(size);
    this.spareKeys = new Float64Array(size);
    this.spareItems = new Int32Array(size);
  }

  sort(start: number, end: number, round = 0): void {
    if (end - start <= tuning.insertionRows) {
      this.insertionSort(start, end);
      return;
    }
    const { keys } = this;
    let sorted = start + 1;
    while (sorted < end && keys[sorted - 1] <= keys[sorted]) sorted++;
    if (sorted === end) {
      reached("sort-already-ordered");
      return;
    }
    let min = keys[start];
    let max = keys[sorted - 1];
    for (let i = sorted; i < end; i++) {
      const key = keys[i];
      if (key < min) min = key;
      if (key > max) max = key;
    }
    this.radixSort(start, end, min, max - min, round);
  }

  private radixSort(start: number, end: number, min: number, range: number, round: number): void {
    const count = end - start;
    const narrow = range >= 1 && range < Math.min(MOST_CELLS - 1, 4 * count);
    const onePass = narrow || count <= tuning.onePassRows;
    const bits = Math.min(MOST_DIGIT_BITS, (36 - Math.clz32(count)) >> 1);
    const cells = narrow ? Math.floor(range) + 1 : onePass ? Math.min(2 * count, MOST_CELLS) : 1 << (2 * bits);
    // In a narrow range each whole number has a cell of its own.
    const scale = narrow ? 1 : (cells - 1) / range;
    if (round >= MOST_ROUNDS || scale === 0 || scale === Infinity) {
      this.comparisonSort(start, end);
      return;
    }
    if (onePass) this.onePass(start, end, min, scale, cells);
    else this.twoPasses(start, end, min, scale, bits);
    this.sortWithinCells(start, end, min, scale, round);
  }

  private onePass(start: number, end: number, min: number, scale: number, cells: number): void {
    reached("sort-one-pass");
    const { keys, items, spareKeys, spareItems, low } = this;
    low.fill(0, 0, cells);
    for (let i = start; i < end; i++) {
      const key = keys[i];
      spareKeys[i] = key;
      spareItems[i] = items[i];
      low[((key - min) * scale) | 0]++;
    }
    toOffsets(low, cells, start);
    distribute(spareKeys, spareItems, keys, items, start, end, min, scale, 0, -1, low);
  }

  private twoPasses(start: number, end: number, min: number, scale: number, bits: number): void {
    reached("sort-two-passes");
    const { keys, items, spareKeys, spareItems, low, high } = this;
    const mask = (1 << bits) - 1;
    low.fill(0, 0, mask + 1);
    high.fill(0, 0, mask + 1);
    for (let i = start; i < end; i++) {
      const cell = ((keys[i] - min) * scale) | 0;
      low[cell & mask]++;
      high[cell >> bits]++;
    }
    toOffsets(low, mask + 1, start);
    toOffsets(high, mask + 1, start);
    distribute(keys, items, spareKeys, spareItems, start, end, min, scale, 0, mask, low);
    distribute(spareKeys, spareItems, keys, items, start, end, min, scale, bits, mask, high);
  }

  private sortWithinCells(start: number, end: number, min: number, scale: number, round: number): void {
    const { keys } = this;
    for (let i = start + 1; i < end; i++) {
      if (keys[i - 1] <= keys[i]) continue;
      const cell = ((keys[i] - min) * scale) | 0;
      let from = i - 1;
      while (from > start && (((keys[from - 1] - min) * scale) | 0) === cell) from--;
      while (i + 1 < end && (((keys[i + 1] - min) * scale) | 0) === cell) i++;
      this.sort(from, i + 1, round + 1);
    }
  }

  private insertionSort(start: number, end: number): void {
    const { keys, items } = this;
    for (let i = start + 1; i < end; i++) {
      const key = keys[i];
      const item = items[i];
      let to = i;
      for (; to > start && keys[to - 1] > key; to--) {
        keys[to] = keys[to - 1];
        items[to] = items[to - 1];
      }
      keys[to] = key;
      items[to] = item;
    }
  }

  private comparisonSort(start: number, end: number): void {
    reached("sort-by-comparison");
    const keys = this.keys.slice(start, end);
    const items = this.items.slice(start, end);
    const order = Int32Array.from(items, (_, i) => i).sort((a, b) => keys[a] - keys[b] || a - b);
    order.forEach((from, to) => {
      this.keys[start + to] = keys[from];
      this.items[start + to] = items[from];
    });
  }
}

/** Turns counts into the position at which each cell starts. */
export function toOffsets(counts: Int32Array, cells: number, start: number): void {
  for (let cell = 0, offset = start; cell < cells; cell++) {
    const count = counts[cell];
    counts[cell] = offset;
    offset += count;
  }
}

function distribute(
  keys: Float64Array,
  items: Int32Array,
  toKeys: Float64Array,
  toItems: Int32Array,
  start: number,
  end: number,
  min: number,
  scale: number,
  shift: number,
  mask: number,
  offsets: Int32Array,
): void {
  for (let i = start; i < end; i++) {
    const key = keys[i];
    const to = offsets[(((key - min) * scale) >> shift) & mask]++;
    toKeys[to] = key;
    toItems[to] = items[i];
  }
}
