// A range join guesses where a value lies from the least and greatest of its key. No spread of values may mislead it.
import { col, fromColumns } from "mullion";
import { expect, test } from "vitest";
import { tuning } from "../../src/engine/tuning.js";

const noise = (n) => (Math.imul(Math.imul(n + 1, 0x9e3779b1) >>> 7, 0x85ebca6b) >>> 0) / 2 ** 32;
const among = (values) => (n) => values[Math.floor(noise(n) * values.length)];

const SPREADS = {
  even: (n) => Math.floor(300 * noise(n)),
  "one far outlier": (n) => (n % 400 === 0 ? -1e15 : noise(n)),
  exponential: (n) => 2 ** Math.floor(200 * noise(n)),
  "all equal": () => 7.5,
  infinite: among([-Infinity, -1, -0, 0, 2.5, Infinity]),
  "wider than a double": among([-Number.MAX_VALUE, -1, 1, Number.MAX_VALUE]),
  "closer than a double's reciprocal": (n) => Number.MIN_VALUE * Math.floor(9 * noise(n)),
};

async function expectMatches(events, spans, where, meets) {
  const want = events.t.flatMap((t, event) =>
    spans.k.flatMap((k, span) =>
      k === events.k[event] && meets(t, spans.since[span], spans.until[span]) ? [event * spans.k.length + span] : [],
    ),
  );
  const numbered = (columns, name) => fromColumns({ ...columns, [name]: columns.k.map((_, row) => row) });
  const { event, span } = await numbered(events, "event").join(numbered(spans, "span"), { on: "k", where }).toColumns();
  expect(Array.from(event, (row, at) => row * spans.k.length + span[at]).join()).toBe(want.join());
  return want.length;
}

const [t, since, until] = [col("t"), col("since"), col("until")];

test.each(Object.entries(SPREADS))("values that are spread so: %s", async (_, valueAt) => {
  const column = (length, cellAt) => Array.from({ length }, (_, row) => cellAt(row));
  const events = { k: column(150, (row) => row % 4), t: column(150, (row) => valueAt(row + 1000)) };
  const spans = {
    k: column(300, (row) => (row === 9 ? 3 : 2 * (row % 2))),
    since: column(300, valueAt),
    until: column(300, (row) => Math.max(valueAt(row), valueAt(row + 500))),
  };
  const matches = await expectMatches(events, spans, t.between(since, until), (x, a, b) => a <= x && x <= b);
  expect(matches).toBeGreaterThan(0);
  await expectMatches(events, spans, t.gt(since).and(t.lt(until)), (x, a, b) => a < x && x < b);
  await expectMatches(events, spans, t.lt(since), (x, a) => x < a);
});

test("rows with few and with very many matches stand side by side", async () => {
  const few = tuning.fewMatches;
  const counts = [0, 1, few - 1, few, few + 1, 3, 8 * few, 8 * few + 1, 0, 70 * few];
  // An event at time t lies in t of these spans.
  const starts = Array.from({ length: 70 * few }, (_, row) => 1 + ((row * 7919) % (70 * few)));
  const spans = { k: starts.map(() => 0), since: starts, until: starts.map((_, row) => 1e6 + noise(row)) };
  const events = { k: counts.map(() => 0), t: counts };
  const matches = await expectMatches(events, spans, t.between(since, until), (x, a, b) => a <= x && x <= b);
  expect(matches).toBe(counts.reduce((a, b) => a + b));
});

test("a distance's limit may be any double", async () => {
  const odd = [-Infinity, -1, 0, 0.5, 3, Infinity, Number.NaN, null];
  const pairs = odd.flatMap((value) => odd.map((limit) => [value, limit]));
  const spans = { k: pairs.map(() => 0), since: pairs.map(([value]) => value), until: pairs.map(([, limit]) => limit) };
  // NaN is above all other values, and equals itself.
  const isAtMost = (a, b) => Number.isNaN(b) || a <= b;
  const meets = (x, a, b) => ![x, a, b].includes(null) && isAtMost(Math.abs(x - a), b);
  const events = { k: odd.map(() => 0), t: odd };
  expect(await expectMatches(events, spans, t.sub(since).abs().le(until), meets)).toBeGreaterThan(0);
});
