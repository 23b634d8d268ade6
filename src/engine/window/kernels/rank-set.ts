/** A set of small whole numbers as a tree of 32-bit words. A bit is set where the word below it is not empty. O(log₃₂ n). */
export class RankSet {
  private readonly words: Int32Array;
  /** Where each level of the tree starts, from the leaves up, and then where the last ends. */
  private readonly levels = [0];

  constructor(size: number) {
    // A spare word on each level lets `next` look one past the end.
    for (let width = size, total = 0; ; ) {
      width = (width >> 5) + 1;
      total += width + 1;
      this.levels.push(total);
      if (width === 1) break;
    }
    this.words = new Int32Array(this.levels[this.levels.length - 1]);
  }

  add(rank: number): void {
    const { words, levels } = this;
    for (let level = 0, bit = rank; level + 1 < levels.length; level++, bit >>= 5) {
      const at = levels[level] + (bit >> 5);
      const old = words[at];
      words[at] = old | (1 << bit);
      if (level > 0 && old !== 0) return;
    }
  }

  delete(rank: number): void {
    const { words, levels } = this;
    for (let level = 0, bit = rank; level + 1 < levels.length; level++, bit >>= 5) {
      const at = levels[level] + (bit >> 5);
      words[at] &= ~(1 << bit);
      if (words[at] !== 0) return;
    }
  }

  /** The least member from `rank` on. There must be one. */
  next(rank: number): number {
    const { words, levels } = this;
    let level = 0;
    let at = rank >> 5;
    let word = words[at] & (-1 << rank);
    while (word === 0) {
      const bit = at + 1;
      at = bit >> 5;
      word = words[levels[++level] + at] & (-1 << bit);
    }
    for (;;) {
      at = (at << 5) + 31 - Math.clz32(word & -word);
      if (level === 0) return at;
      word = words[levels[--level] + at];
    }
  }

  /** The greatest member up to `rank`. There must be one. */
  previous(rank: number): number {
    const { words, levels } = this;
    let level = 0;
    let at = rank >> 5;
    let word = words[at] & ~(-2 << rank);
    while (word === 0) {
      const bit = at - 1;
      at = bit >> 5;
      word = words[levels[++level] + at] & ~(-2 << bit);
    }
    for (;;) {
      at = (at << 5) + 31 - Math.clz32(word);
      if (level === 0) return at;
      word = words[levels[--level] + at];
    }
  }
}
