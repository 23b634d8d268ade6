// Counts of each distinct value in the frame. countDistinct is O(n) after ranking; mode keeps a tournament, O(n log n).
import type { Kernel } from "../tile.js";
import { type Multiset, type Ranked, rankValues, slide } from "./multiset.js";

abstract class Frequencies implements Multiset {
  protected readonly counts: Int32Array;

  constructor(
    protected readonly ranked: Ranked,
    readonly values: Float64Array,
  ) {
    this.counts = new Int32Array(ranked.values.length + 1);
  }

  add(start: number, end: number): void {
    const { ranks } = this.ranked;
    for (let i = start; i < end; i++) if (ranks[i] >= 0) this.change(ranks[i], 1);
  }

  remove(start: number, end: number): void {
    const { ranks } = this.ranked;
    for (let i = start; i < end; i++) if (ranks[i] >= 0) this.change(ranks[i], -1);
  }

  protected abstract change(rank: number, by: number): void;
  abstract emit(frame: number): void;
}

class Distinct extends Frequencies {
  private distinct = 0;

  protected change(rank: number, by: number): void {
    const before = this.counts[rank];
    this.counts[rank] = before + by;
    this.distinct += +(before === 0) - +(before + by === 0);
  }

  emit(frame: number): void {
    this.values[frame] = this.distinct;
  }
}

class Mode extends Frequencies {
  readonly valid = new Uint8Array(this.values.length);
  private readonly leaves = 2 ** Math.ceil(Math.log2(this.counts.length + 1));
  /** The most frequent rank under each node. The spare rank after the last, which no row has, fills the tree. */
  private readonly winners = new Int32Array(2 * this.leaves);

  constructor(ranked: Ranked, values: Float64Array) {
    super(ranked, values);
    const { winners, leaves } = this;
    for (let node = 2 * leaves - 1; node > 0; node--) {
      winners[node] = node >= leaves ? Math.min(node - leaves, ranked.values.length) : winners[2 * node];
    }
  }

  protected change(rank: number, by: number): void {
    const { counts, winners } = this;
    counts[rank] += by;
    for (let node = (this.leaves + rank) >> 1; node > 0; node >>= 1) {
      const left = winners[2 * node];
      const right = winners[2 * node + 1];
      const winner = counts[right] > counts[left] ? right : left;
      if (winner === winners[node] && winner !== rank) return;
      winners[node] = winner;
    }
  }

  emit(frame: number): void {
    const winner = this.winners[1];
    if (this.counts[winner] === 0) return;
    this.values[frame] = this.ranked.values[winner];
    this.valid[frame] = 1;
  }
}

export const countDistinct: Kernel = (tile, call, frames) => {
  const distinct = new Distinct(rankValues(tile, call, true), tile.scratch.floats(frames().count));
  slide(frames(), distinct);
  return { values: distinct.values, valid: null };
};

export const mode: Kernel = (tile, call, frames) => {
  const tally = new Mode(rankValues(tile, call, true), tile.scratch.floats(frames().count));
  slide(frames(), tally);
  return { values: tally.values, valid: tally.valid };
};
