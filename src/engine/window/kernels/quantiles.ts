// Percentiles by a cursor in the set of the frame's ranks. It moves one member per row that enters or leaves: O(n log n).
import type { Kernel } from "../tile.js";
import { type Multiset, type Ranked, rankValues, slide } from "./multiset.js";
import { RankSet } from "./rank-set.js";

class Quantile implements Multiset {
  private readonly members: RankSet;
  private size = 0;
  private cursor = 0;
  /** How many members are less than the cursor. */
  private below = 0;

  constructor(
    private readonly ranked: Ranked,
    private readonly fraction: number,
    readonly values: Float64Array,
    readonly valid: Uint8Array,
  ) {
    this.members = new RankSet(ranked.values.length);
  }

  add(start: number, end: number): void {
    const { ranks } = this.ranked;
    for (let i = start; i < end; i++) {
      if (ranks[i] < 0) continue;
      this.members.add(ranks[i]);
      this.size++;
      this.below += +(ranks[i] < this.cursor);
    }
  }

  remove(start: number, end: number): void {
    const { ranks } = this.ranked;
    for (let i = start; i < end; i++) {
      if (ranks[i] < 0) continue;
      this.members.delete(ranks[i]);
      this.size--;
      this.below -= +(ranks[i] < this.cursor);
    }
  }

  emit(frame: number): void {
    const { members, size } = this;
    this.valid[frame] = size > 0 ? 1 : 0;
    if (size === 0) return;
    const position = (size - 1) * this.fraction;
    const index = position | 0;
    if (this.below <= index) this.cursor = members.next(this.cursor);
    for (; this.below > index; this.below--) this.cursor = members.previous(this.cursor - 1);
    for (; this.below < index; this.below++) this.cursor = members.next(this.cursor + 1);
    const lower = this.ranked.values[this.cursor];
    const upper = position === index ? lower : this.ranked.values[members.next(this.cursor + 1)];
    this.values[frame] =
      position === index || lower === upper ? lower : (index + 1 - position) * lower + (position - index) * upper;
  }
}

export const percentile: Kernel = (tile, call, framesOf) => {
  const frames = framesOf();
  const fraction = call.fn === "median" ? 0.5 : call.parameter;
  const quantile = new Quantile(
    rankValues(tile, call, false),
    fraction,
    tile.scratch.floats(frames.count),
    tile.scratch.bytes(frames.count),
  );
  slide(frames, quantile);
  return { values: quantile.values, valid: quantile.valid };
};
