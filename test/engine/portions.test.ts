import { col, fromColumns, Window } from "mullion";
import { expect, test } from "vitest";
import { Tile } from "../../src/engine/kernels/tile.js";
import { Scratch } from "../../src/engine/runtime/scratch.js";
import { pathCounts } from "../../src/engine/tuning.js";

test("what a later portion is the first to ask for is not read from memory that the next has taken", () => {
  const scratch = new Scratch(null);
  const positions = { order: null, levels: Uint8Array.of(0, 1, 1, 1, 1), partitionLevel: 0, peerLevel: 1 };
  const span = { start: 0, from: 0, to: 5, end: 5, rowsBefore: 0, rowsAfter: 0 };
  const tile = new Tile(scratch, positions, span, new Float64Array(0));
  const read = [];
  tile.inPortions(2, () => {
    const { from } = tile.portion;
    if (from === 3) scratch.filledInts(1, -1);
    if (from > 0) read.push(tile.once("seven", () => scratch.filledInts(1, 7))[0]);
  });
  expect(read).toEqual([7, 7]);
});

test("frames that span a third of one long partition give the right values in every portion", () => {
  const [rows, width] = [300_000, 100_000];
  // Shuffled, with x equal to the row's place in the order, so that each answer has a closed form.
  const x = Float64Array.from({ length: rows }, (_, row) => (row * 7919) % rows);
  const window = Window.orderBy("x").rowsBetween(0, width - 1);
  const before = pathCounts.get("tile-in-portions") ?? 0;
  const wrong = fromColumns({ x })
    .withColumns({ high: col("x").max().over(window), middle: col("x").median().over(window) })
    .withColumn("mean", col("x").avg().over(window))
    .collectSync()
    .filter(({ x, high, middle, mean }) => {
      const last = Math.min(x + width, rows) - 1;
      return high !== last || middle !== (x + last) / 2 || mean !== middle;
    });
  expect(wrong.slice(0, 3)).toEqual([]);
  expect(pathCounts.get("tile-in-portions")).toBeGreaterThan(before);
});
