// Sums and averages. O(n). A sum of doubles never subtracts, so a value that left a frame leaves no trace.
// Exact sums are differences of prefix sums, which is safe since nothing is rounded.
import { viewAs } from "../runtime/arrays.js";
import { reached } from "../tuning.js";
import { both, doublesOf, maskedDoubles, type Numbers } from "../vector/blocks.js";
import { inputKey, type KernelCall } from "./call.js";
import { atLeast, countsOf, enoughRows } from "./counts.js";
import { FlatStates, foldFrames } from "./fold.js";
import { endsAtOwnRow, framesOf, lastRowsOf, totalOfPieces } from "./frames.js";
import type { Kernel, Tile } from "./tile.js";
import { finishTotals } from "./wide-sums.js";

class Sums extends FlatStates {
  readonly #values: Float64Array;

  constructor(values: Float64Array) {
    super(1);
    this.#values = values;
  }

  add(state: number, position: number): void {
    this.data[state] += this.#values[position];
  }

  append(state: number, other: number): void {
    this.data[state] += this.data[other];
  }
}

/** A way to add up each frame: as doubles, and for exact types also as totals of three longs. */
interface Adding {
  doubles(tile: Tile, call: KernelCall, values: Float64Array): Float64Array;
  totals?(tile: Tile, call: KernelCall, values: BigInt64Array): BigInt64Array;
}

export const RUNNING: Adding = {
  doubles(tile, _call, values) {
    reached("running-fold");
    const sums = tile.scratch.floats(tile.size);
    tile.loops.runSums(values, tile.partitions, tile.partitionCount, tile.carried(1), sums);
    return sums;
  },
  totals(tile, { seen }, values) {
    reached("running-fold");
    const [state, totals] = [viewAs<BigInt64Array>(BigInt64Array, tile.carried(3)), tile.scratch.longs(3 * tile.size)];
    tile.loops.runTotals(values, tile.mask(seen.mask), tile.partitions, tile.partitionCount, state, totals);
    return totals;
  },
};

export const PREFIXES: Adding = {
  doubles(tile, call, values) {
    reached("prefix-sums");
    const { scratch, loops, size } = tile;
    const prefixes = scratch.floats(size + 1);
    loops.prefixSums(values, size, prefixes);
    return totalOfPieces(tile, framesOf(tile, call), ({ start, end }, out) =>
      loops.rangeDifferences(prefixes, start, end, out.length, out),
    );
  },
  totals(tile, call, values) {
    reached("prefix-sums");
    const { scratch, loops, size } = tile;
    const { count, pieces } = framesOf(tile, call);
    const [totals, prefixes] = [scratch.zeroed(scratch.longs(3 * count)), scratch.longs(3 * (size + 1))];
    prefixes.fill(0n, 0, 3);
    loops.prefixTotals(values, tile.mask(call.seen.mask), size, prefixes);
    for (const { start, end } of pieces) loops.addRangeTotals(prefixes, start, end, count, totals);
    return totals;
  },
};

export const STACKS: Adding = {
  doubles(tile, call, values) {
    const frames = framesOf(tile, call);
    const sums = tile.scratch.filledFloats(frames.count, 0);
    if (frames.monotone) {
      reached("two-stacks");
      const suffixes = tile.once("suffix sums", () => tile.scratch.floats(tile.size));
      for (const { start, end } of frames.pieces)
        tile.loops.addRanges(values, start, end, frames.count, suffixes, sums);
    } else {
      const states = new Sums(values);
      foldFrames(states, null, tile.size, frames, (frame, state) => {
        sums[frame] = states.data[state];
      });
    }
    return sums;
  },
};

/** The frames whose sums become results. Any other may overflow, but that is no error. */
function shownFrames(tile: Tile, call: KernelCall, counts: Float64Array): Uint8Array {
  const { scratch, loops, span, size } = tile;
  const shown = both(scratch, atLeast(scratch, counts, 1), enoughRows(tile, call)) as Uint8Array;
  if (call.frame === null) return shown;
  const [from, to] = [span.from - span.start, span.to - span.start];
  const wanted = scratch.filledBytes(size, 0);
  if (call.strategy !== "running" || endsAtOwnRow(call.frame)) loops.fillBytes(1, to - from, wanted.subarray(from));
  else {
    // Only the running sums of the frames' last rows are results.
    const { positions, present } = lastRowsOf(tile, call);
    for (let frame = from; frame < to; frame++) if (present?.[frame] !== 0) wanted[positions[frame]] = 1;
  }
  return both(scratch, shown, wanted) as Uint8Array;
}

function addUp(tile: Tile, call: KernelCall, adding: Adding, averages: boolean): Numbers {
  const { scratch } = tile;
  const [input] = call.args;
  if (call.wideSum && adding.totals) {
    const totals = tile.once(
      `totals ${inputKey(call)}`,
      () => adding.totals?.(tile, call, tile.wide(input)) as BigInt64Array,
    );
    const counts = countsOf(tile, call);
    return finishTotals(scratch, call.wideSum, totals, averages ? counts : null, shownFrames(tile, call, counts));
  }
  const sums = tile.once(`sums ${inputKey(call)}`, () =>
    adding.doubles(tile, call, maskedDoubles(scratch, tile.doubles(input), tile.mask(call.seen.mask), 0)),
  );
  const valid = call.nullable ? atLeast(scratch, countsOf(tile, call), 1) : null;
  if (!averages) return doublesOf(sums, valid);
  const means = scratch.floats(sums.length);
  tile.loops.divide(sums, countsOf(tile, call), sums.length, means);
  return doublesOf(means, valid);
}

export const sum =
  (adding: Adding): Kernel =>
  (tile, call) =>
    addUp(tile, call, adding, false);

export const avg =
  (adding: Adding): Kernel =>
  (tile, call) =>
    addUp(tile, call, adding, true);
