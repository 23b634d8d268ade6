// Groups with more distinct keys than one hash table takes, with the real thresholds.
import { col, count, fromColumns, max, sum, Window } from "mullion";
import { expect, test } from "vitest";
import { tuning } from "../../src/engine/tuning.js";

const ROWS = 2 * tuning.oneTableKeys + 1000;
const column = (cellAt) => Array.from({ length: ROWS }, (_, row) => cellAt(row));
const noise = (row) => Math.imul(Math.imul(row, 0x9e3779b1) >>> 7, 0x85ebca6b) >>> 8;

const KEYS = {
  "doubles, of which the last rows repeat the first": { a: column((row) => noise(row % 400_000) + 0.5) },
  "one key for a third of the rows, which gets a long bucket": {
    a: column((row) => (row > 100_000 && row % 5 < 2 ? null : noise(row) + 0.5)),
  },
  "whole numbers with nulls, too many combinations for one word": {
    a: column((row) => (row % 11 === 0 ? null : noise(row >> 1) % 60_000)),
    b: column((row) => (noise(row >> 1) % 50_000) - 25_000),
    c: column((row) => (row % 13 === 0 ? null : row % 2)),
  },
};

test.each(Object.entries(KEYS))("groups leave in order of first appearance: %s", async (_, keys) => {
  const [names, columns] = [Object.keys(keys), Object.values(keys)];
  const groups = new Map();
  const groupOfRow = column((row) => {
    const key = columns.map((cells) => cells[row]).join();
    if (!groups.has(key)) groups.set(key, { first: row, rows: 0, total: 0 });
    const group = groups.get(key);
    group.rows++;
    group.total += row;
    group.last = row;
    return group;
  });
  expect(groups.size).toBeGreaterThan(tuning.oneTableKeys);
  const frame = await fromColumns({ ...keys, row: Int32Array.from(column((row) => row)) }).cache();
  const got = await frame
    .groupBy(...names)
    .agg({ rows: count(), total: sum("row"), last: max("row"), first: col("row").first() })
    .toColumns();
  const want = [...groups.values()];
  expect(got.rows.length).toBe(want.length);
  const isWrong = (group, at) =>
    Object.entries(group).some(([name, value]) => got[name][at] !== value) ||
    names.some((name) => got[name][at] !== keys[name][group.first]);
  expect(want.findIndex(isWrong)).toBe(-1);
  const { total } = await frame
    .select(
      sum("row")
        .over(Window.partitionBy(...names))
        .alias("total"),
    )
    .toColumns();
  expect(groupOfRow.findIndex((group, row) => total[row] !== group.total)).toBe(-1);
});
