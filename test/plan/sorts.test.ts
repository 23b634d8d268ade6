import fc from "fast-check";
import { col, fromColumns, lit, rank, rowNumber, Window } from "mullion";
import { expect, test } from "vitest";
import { at, df, expectSameRows, x } from "./fixtures.js";

const sortsOf = (query) => query.explain({ format: "json" }).sorts;
const lagged = df.withColumn("p", x.lag().over(at));
const andThen = (window, frame = lagged) => frame.withColumn("q", rowNumber().over(window));

test.each([
  [
    "permuted partition keys",
    1,
    andThen(
      Window.partitionBy("b", "a").orderBy("u"),
      df.withColumn("p", rank().over(Window.partitionBy("a", "b").orderBy("u"))),
    ),
  ],
  ["a longer order", 1, andThen(at.orderBy("t", "u"))],
  ["the reverse order", 1, andThen(at.orderBy(col("t").desc()))],
  ["an order key as partition key", 1, andThen(Window.partitionBy("a", "t").orderBy("u"))],
  ["a filter and a limit between", 1, andThen(at, lagged.where(x.gt(9)).limit(30))],
  ["a matching orderBy", 1, lagged.orderBy(col("a").desc(), "t")],
  ["an orderBy before", 1, andThen(at, df.orderBy("t"))],
  ["an orderBy before, reversed", 1, andThen(at, df.orderBy("a", col("t").desc()))],
  ["a constant order", 0, andThen(Window.partitionBy("a").orderBy(lit(1)), df)],
  ["a frame in input order", 0, df.withColumn("p", x.sum().over(Window.partitionBy("a").rowsBetween(-1, 0)))],
  [
    "an ordered window over the whole partition",
    0,
    df.withColumn("p", x.median().over(at.rowsBetween(Window.unboundedPreceding, Window.unboundedFollowing))),
  ],
  ["only the nulls moved", 2, andThen(at.orderBy(col("t").ascNullsLast()))],
  ["a key that is the first window's result", 2, andThen(at.orderBy("t", "p"))],
])("%s: %i sorts", async (_, sorts, query) => {
  expect([sortsOf(query), (await query.explainAnalyze({ format: "json" })).sorts]).toEqual([sorts, sorts]);
  expectSameRows(query);
});

const NAMES = ["a", "b", "u", "x"];
const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
const ALL_SORTS = permutations(NAMES).flatMap((names) =>
  Array.from({ length: 16 }, (_, bits) => names.map((name, i) => ({ name, descending: Boolean((bits >> i) & 1) }))),
);

function serves(sort, { partition, order }) {
  const after = sort.slice(partition.length);
  const reads = (flip) =>
    order.every(({ name, descending }, i) => after[i].name === name && after[i].descending === (descending !== flip));
  return sort.slice(0, partition.length).every(({ name }) => partition.includes(name)) && (reads(false) || reads(true));
}

/** Tries every set of complete sorts, smallest first. */
function bruteForceMinimum(windows) {
  const covers = new Set(
    ALL_SORTS.map((sort) => windows.reduce((bits, window, i) => bits | (serves(sort, window) << i), 0)),
  );
  let reachable = new Set([0]);
  for (let count = 0; ; count++) {
    if (reachable.has(2 ** windows.length - 1)) return count;
    reachable = new Set([...reachable].flatMap((bits) => [...covers].map((cover) => bits | cover)));
  }
}

const anyWindow = fc
  .record({
    names: fc.shuffledSubarray(NAMES, { minLength: 1 }),
    cut: fc.nat(3),
    directions: fc.array(fc.boolean(), { minLength: 4, maxLength: 4 }),
  })
  .map(({ names, cut, directions }) => ({
    partition: names.slice(0, cut % names.length),
    order: names.slice(cut % names.length).map((name, i) => ({ name, descending: directions[i] })),
  }));

test("the number of sorts is the brute-force minimum", () => {
  let shared = 0;
  const property = fc.property(fc.array(anyWindow, { minLength: 1, maxLength: 7, size: "max" }), (windows) => {
    const query = windows.reduce((frame, { partition, order }, i) => {
      const keys = order.map(({ name, descending }) => (descending ? col(name).desc() : col(name)));
      return frame.withColumn(
        `w${i}`,
        col("t")
          .lag()
          .over(Window.partitionBy(...partition).orderBy(...keys)),
      );
    }, df);
    expect(sortsOf(query)).toBe(bruteForceMinimum(windows));
    expectSameRows(query);
    if (sortsOf(query) < windows.length) shared++;
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
  expect(shared).toBeGreaterThan(100);
});

const chain = (length, start, step) => Array.from({ length }).reduce((value, _, i) => step(value, i), start);

test("1,000 dependent windows take one sort", () => {
  const w = Window.orderBy("i");
  const query = chain(1000, fromColumns({ i: [2, 1], c0: [0, 5] }), (frame, i) =>
    frame.withColumn(`c${i + 1}`, col(`c${i}`).add(1).max().over(w)),
  );
  expect(sortsOf(query)).toBe(1);
  expect(query.collectSync().map(({ c1000 }) => c1000)).toEqual([1005, 1005]);
});

test("doubling 200 times gives a plan of linear size", () => {
  const start = fromColumns({ x: [0.5] });
  const byColumns = chain(200, start, (frame) => frame.withColumn("x", x.add(x)));
  const byExpressions = start.withColumn(
    "x",
    chain(200, x, (value) => value.add(value)),
  );
  for (const query of [byColumns, byExpressions]) {
    expect(query.collectSync()).toEqual([{ x: 2 ** 199 }]);
    expect(query.explain({ format: "json" }).operators.length).toBeLessThan(210);
  }
});
