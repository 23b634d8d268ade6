// Counts of each distinct value in the frame. countDistinct is O(n) after ranking; mode keeps a tournament, O(n log n).
import { reached } from "../tuning.js";
import { doublesOf } from "../vector/blocks.js";
import { framesOf } from "./frames.js";
import { rankValues, slide } from "./multiset.js";
import type { Kernel } from "./tile.js";

export const countDistinct: Kernel = (tile, call) => {
  reached("sliding-counts");
  const frames = framesOf(tile, call);
  const ranked = rankValues(tile, call, true);
  const counts = new Int32Array(ranked.values.length);
  const values = tile.scratch.floats(frames.count);
  let distinct = 0;
  const change = (rank: number, by: number): void => {
    const before = counts[rank];
    counts[rank] = before + by;
    distinct += +(before === 0) - +(before + by === 0);
  };
  slide(frames, ranked, change, (frame) => {
    values[frame] = distinct;
  });
  return doublesOf(values);
};

export const mode: Kernel = (tile, call) => {
  reached("sliding-counts");
  const frames = framesOf(tile, call);
  const ranked = rankValues(tile, call, true);
  const spare = ranked.values.length;
  const counts = new Int32Array(spare + 1);
  const [values, valid] = [tile.scratch.floats(frames.count), tile.scratch.bytes(frames.count)];
  const leaves = 1 << (32 - Math.clz32(spare + 1));
  // The most frequent rank under each node. The spare rank after the last, which no row has, fills the tree.
  const winners = new Int32Array(2 * leaves);
  for (let node = 2 * leaves - 1; node > 0; node--)
    winners[node] = node >= leaves ? Math.min(node - leaves, spare) : winners[2 * node];
  const change = (rank: number, by: number): void => {
    counts[rank] += by;
    for (let node = (leaves + rank) >> 1; node > 0; node >>= 1) {
      const left = winners[2 * node];
      const right = winners[2 * node + 1];
      const winner = counts[right] > counts[left] ? right : left;
      if (winner === winners[node] && winner !== rank) return;
      winners[node] = winner;
    }
  };
  slide(frames, ranked, change, (frame) => {
    valid[frame] = counts[winners[1]] > 0 ? 1 : 0;
    // −0 and 0 share a rank. Adding zero keeps a −0 in another frame from showing in this one.
    if (valid[frame]) values[frame] = ranked.values[winners[1]] + 0;
  });
  return doublesOf(values, valid);
};
