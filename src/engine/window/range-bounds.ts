// The edges of RANGE frames with an offset. O(n): an edge follows its row, and steps back only at a month's end or a clock change.

import type { Bound } from "../../../plan/logical.js";
import { addMonths, MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import type { Exact } from "../../../plan/values/cell.js";
import { addExact, multiplyExact, negateExact } from "../../../plan/values/exact.js";
import { addInterval } from "../../../plan/values/interval.js";
import { timeZoneNamed } from "../../../plan/values/time-zone.js";
import { findOrdinary, rangeEdges } from "../loops/edges.js";
import { reached } from "../tuning.js";
import type { RangeKey, Tile } from "./tile.js";

type OffsetBound = Extract<Bound, { kind: "offset" | "interval" }>;

/** The offset as a fixed number of the key's units, if it is one. */
export function fixedOffset(bound: OffsetBound, timeZone: string): Exact | undefined {
  if (bound.kind === "offset") return bound.offset;
  if (bound.months !== 0 || (bound.days !== 0 && timeZone !== "UTC")) return undefined;
  return addExact(multiplyExact(bound.days, MICROS_PER_DAY), bound.micros);
}

function shifter(bound: OffsetBound, { type, descending }: RangeKey, timeZone: string): (key: Exact) => Exact {
  const directed = (amount: Exact): Exact => (descending ? negateExact(amount) : amount);
  if (bound.kind === "offset") return (key) => addExact(key, directed(bound.offset));
  const interval = {
    months: directed(bound.months) as number,
    days: directed(bound.days) as number,
    micros: directed(bound.micros),
  };
  if (type.kind === "date") return (day) => addMonths(day as number, interval.months) + interval.days;
  const zone = timeZoneNamed(timeZone);
  return (instant) => addInterval(instant, interval, zone);
}

function findExactEdges(
  keys: Float64Array,
  { pool, descending }: RangeKey,
  shift: (key: Exact) => Exact,
  isEnd: boolean,
  spans: Int32Array,
  edges: Int32Array,
): void {
  reached("range-on-calendar-or-wide-key");
  const keyAt = (position: number): Exact => (pool ? (pool[keys[position]] as Exact) : keys[position]);
  const isPassed = (other: Exact, limit: Exact): boolean => (other === limit ? isEnd : other < limit !== descending);
  for (let span = 0; span < spans.length; span += 2) {
    const [low, high] = [spans[span], spans[span + 1]];
    for (let i = low, edge = low; i < high; i++) {
      if (i === low || keys[i] !== keys[i - 1]) {
        const limit = shift(keyAt(i));
        while (edge > low && !isPassed(keyAt(edge - 1), limit)) edge--;
        while (edge < high && isPassed(keyAt(edge), limit)) edge++;
      }
      edges[i] = edge;
    }
  }
}

/** No offset leads away from null or NaN, so such a row's edge is that of its peers. */
export function fillRangeEdges(
  tile: Tile,
  key: RangeKey,
  bound: OffsetBound,
  timeZone: string,
  isEnd: boolean,
  peerEdges: () => Int32Array,
): Int32Array {
  const { values: keys, valid } = tile.readNumbers(key);
  const { scratch, partitions } = tile;
  const count = partitions.length - 1;
  const [edges, spans] = [scratch.ints(tile.size), scratch.ints(2 * count)];
  if (scratch.fast(findOrdinary)(keys, valid, partitions, count, spans) > 0) edges.set(peerEdges());
  const offset = fixedOffset(bound, timeZone);
  if (typeof offset === "number" && key.pool === null)
    scratch.fast(rangeEdges)(keys, key.descending ? -1 : 1, offset, isEnd, spans, count, edges);
  else findExactEdges(keys, key, shifter(bound, key, timeZone), isEnd, spans, edges);
  return edges;
}
