// Functions that pick one row. With prefix counts of the rows they may pick, each is O(1) per row.
import { viewAs } from "../runtime/arrays.js";
import { reached } from "../tuning.js";
import { type Doubles, doublesOf, inverted } from "../vector/blocks.js";
import { gather } from "../vector/move.js";
import type { Values } from "../vector/vector.js";
import type { KernelCall } from "./call.js";
import { markedRows } from "./counts.js";
import { framesOf } from "./frames.js";
import type { Kernel, Tile } from "./tile.js";

/** The first argument at each picked position. Where that is −1: the fallback's value in that row, or null. It uses `picked` up. */
export function pickedValues(
  tile: Tile,
  { args: [source], nullable }: KernelCall,
  picked: Int32Array,
  fallback?: Values,
): Doubles {
  const { scratch, loops } = tile;
  const { length } = picked;
  const [found, values] = [scratch.bytes(length), scratch.floats(length)];
  loops.markPresent(picked, length, found);
  if (tile.size === 0) return doublesOf(values, found);
  loops.replaceNulls(picked, found, 0, length, picked);
  gather(loops, 8, tile.doubles(source), picked, values);
  const present = nullable ? tile.mask(source.valid) : null;
  const valid = present ? scratch.bytes(length) : found;
  if (present) {
    gather(loops, 1, present, picked, valid);
    loops.bothBytes(valid, found, length, valid);
  }
  if (fallback) {
    const missing = inverted(scratch, found);
    loops.chooseWords(
      missing,
      viewAs<Int32Array>(Int32Array, tile.doubles(fallback)),
      2,
      length,
      viewAs<Int32Array>(Int32Array, values),
    );
    loops.chooseBytes(missing, tile.mask(fallback.valid) ?? missing, length, valid);
  }
  return doublesOf(values, valid);
}

const shifted =
  (direction: 1 | -1): Kernel =>
  (tile, call) => {
    reached("row-offset");
    const { args, seen, parameter } = call;
    const { partitions, partitionCount, size, loops } = tile;
    const picked = tile.scratch.ints(size);
    const step = (direction * Math.min(parameter, size)) | 0;
    if (seen.mask === null || step === 0) loops.shiftRows(partitions, partitionCount, step, picked);
    else {
      const { before, positions } = markedRows(tile, seen);
      loops.shiftMarked(partitions, partitionCount, step, before, positions, picked);
    }
    return pickedValues(tile, call, picked, args[1]);
  };

export const lag = shifted(-1);
export const lead = shifted(1);

function pickNth(tile: Tile, call: KernelCall, n: number, fromEnd: boolean): Doubles {
  reached("row-lookup");
  const { count, pieces } = framesOf(tile, call);
  const { before, positions } = markedRows(tile, call.seen);
  const [picked, skips] = [
    tile.scratch.filledInts(count, -1),
    tile.scratch.filledInts(count, Math.min(n - 1, tile.size)),
  ];
  for (const { start, end } of fromEnd ? pieces.toReversed() : pieces)
    tile.loops.pickInRanges(start, end, before, positions, fromEnd, count, skips, picked);
  return pickedValues(tile, call, picked);
}

export const first: Kernel = (tile, call) => pickNth(tile, call, 1, false);
export const last: Kernel = (tile, call) => pickNth(tile, call, 1, true);
export const nthValue: Kernel = (tile, call) => pickNth(tile, call, call.parameter, false);

/** Where the state of a running pick holds numbers that stand in for its last argument and for its first. */
export const CARRIED_STAND_INS = { key: 1, value: 2 } as const;

/** The first argument of the row that a KEEP_ rule chooses among those so far, by the last argument. */
export const runningPick =
  (rule: number): Kernel =>
  (tile, { args, seen, backwards = false }) => {
    reached("running-fold");
    const { scratch, size, partitions, partitionCount } = tile;
    const [keys, values] = [tile.doubles(args[args.length - 1]), tile.doubles(args[0])];
    const [out, valid] = [scratch.floats(size), scratch.bytes(size)];
    const state = tile.carried(4);
    tile.loops.runPicks(
      rule,
      backwards,
      keys,
      values,
      tile.mask(args[0].valid),
      tile.mask(seen.mask),
      partitions,
      partitionCount,
      state,
      out,
      valid,
    );
    return doublesOf(out, valid);
  };
