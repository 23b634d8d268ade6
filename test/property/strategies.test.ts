// explain() names the algorithm that really runs. Each algorithm notes that it ran, in its own code.
import fc from "fast-check";
import { expect, test } from "vitest";
import { pathCounts, tuning } from "../../src/engine/tuning.js";
import { buildFrame } from "./build.js";
import { explaining } from "./compare.js";
import { FRAME_FUNCTIONS, kindsOf, ORDER_FUNCTIONS } from "./generators/calls.js";
import { callsOf } from "./generators/queries.js";
import { forAll, TIMEOUT } from "./seeded.js";
import { smallThresholds, withThresholds } from "./thresholds.js";

/** The start of what explain() says, and what the code then notes. The first match counts. */
const ALGORITHMS = [
  ["count of rows and peers", "count-of-rows"],
  ["running count of peers", "count-of-peers"],
  ["row offset", "row-offset"],
  ["recurrence", "recurrence"],
  ["one pass over the rows", "accumulate-groups"],
  ["running fold from the end", "running-fold", "running-back"],
  ["running fold", "running-fold"],
  ["row lookup", "row-lookup"],
  ["prefix counts", "prefix-counts"],
  ["exact prefix sums", "prefix-sums"],
  ["fold of each frame", "fold-of-each-frame"],
  ["two stacks", "two-stacks"],
  ["sliding set of ranks", "sliding-ranks"],
  ["sliding counts of values", "sliding-counts"],
  ["list per frame", "list-per-frame"],
];
const PATHS = [...new Set(ALGORITHMS.flatMap(([, ...paths]) => paths))];

test("the algorithms that run are those that explain() names", TIMEOUT, async () => {
  const named = new Set();
  const check = ([query, thresholds, optimize]) =>
    explaining(query, () =>
      withThresholds(tuning, thresholds, async () => {
        // One column at a time, or one call's algorithm could stand in for another's.
        const whole = buildFrame(query);
        for (const name of query.table[0].values.length > 0 ? Object.keys(whole.schema) : []) {
          const frame = whole.select(name);
          const { operators } = frame.explain({ format: "json", optimize });
          const said = operators.flatMap(({ columns }) => columns.flatMap(({ algorithm }) => algorithm ?? []));
          const entries = said.map((words) => ALGORITHMS.find(([start]) => words.startsWith(start)) ?? [words, words]);
          const before = new Map(pathCounts);
          frame.collectSync({ optimize });
          const ran = PATHS.filter((path) => pathCounts.get(path) !== before.get(path));
          expect(ran.sort()).toEqual([...new Set(entries.flatMap(([, ...paths]) => paths))].sort());
          if (pathCounts.get("ranks-by-tally") !== before.get("ranks-by-tally"))
            expect(operators.flatMap(({ details }) => details).join()).toContain("tally");
          for (const [start] of entries) named.add(start);
          if (!optimize) break;
        }
      }),
    );
  const tunings = fc.oneof(fc.constant({}), smallThresholds);
  for (const [index, fn] of [...FRAME_FUNCTIONS, ...ORDER_FUNCTIONS].entries()) {
    const queries = kindsOf(fn).map((kind) => callsOf(fn, kind, { mostRows: 10, without: ["errors", "nesting"] }));
    await forAll(fc.tuple(fc.oneof(...queries), tunings, fc.boolean()), { runs: 3, salt: 4000 + index }, check);
  }
  expect(ALGORITHMS.map(([start]) => start).filter((start) => !named.has(start))).toEqual([]);
});
