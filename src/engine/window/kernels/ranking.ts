// Ranks follow from where partitions and groups of peers start. O(n).
import { placeInPartition } from "../../loops/picks.js";
import type { Numbers } from "../../vector/vector.js";
import { peerEdges } from "../frames.js";
import type { Kernel, Tile } from "../tile.js";

/** Fills `out` for the partition from `low` up to `high`. */
type Ranker = (low: number, high: number, out: Float64Array) => void;

const ranking =
  (create: (tile: Tile, parameter: number) => Ranker): Kernel =>
  (tile, { parameter }) => {
    const { partitions } = tile;
    const values = tile.scratch.floats(tile.size);
    const fill = create(tile, parameter);
    for (let partition = 0; partition + 1 < partitions.length; partition++)
      fill(partitions[partition], partitions[partition + 1], values);
    return { values, valid: null };
  };

function placesOf({ partitions, size, scratch }: Tile, edges: Int32Array | null): Numbers {
  const values = scratch.floats(size);
  scratch.fast(placeInPartition)(partitions, partitions.length - 1, edges, 1, values);
  return { values, valid: null };
}

export const rowNumber: Kernel = (tile) => placesOf(tile, null);
export const rank: Kernel = (tile) => placesOf(tile, peerEdges(tile, false));

export const denseRank = ranking(({ levels, peerLevel }) => (low, high, out) => {
  for (let i = low, groups = 0; i < high; i++) {
    groups += +(levels[i] <= peerLevel);
    out[i] = groups;
  }
});

export const percentRank = ranking((tile) => {
  const starts = peerEdges(tile, false);
  return (low, high, out) => {
    for (let i = low; i < high; i++) out[i] = (starts[i] - low) / Math.max(high - low - 1, 1);
  };
});

export const cumeDist = ranking((tile) => {
  const ends = peerEdges(tile, true);
  return (low, high, out) => {
    for (let i = low; i < high; i++) out[i] = (ends[i] - low) / (high - low);
  };
});

/** The first buckets take one row more when the rows do not divide evenly. */
export const ntile = ranking((_tile, buckets) => (low, high, out) => {
  const size = Math.floor((high - low) / buckets);
  const larger = (high - low) % buckets;
  for (let i = low, bucket = 1; i < high; bucket++) {
    for (const end = i + size + (bucket <= larger ? 1 : 0); i < end; i++) out[i] = bucket;
  }
});
