// The edges of RANGE frames with an offset. O(n): an edge follows its row, and steps back only at a month's end or a clock change.
import type { Bound } from "../../../plan/logical.js";
import { addMonths, MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import type { Exact } from "../../../plan/values/cell.js";
import { addExact, multiplyExact, negateExact } from "../../../plan/values/exact.js";
import { addInterval } from "../../../plan/values/interval.js";
import { timeZoneNamed } from "../../../plan/values/time-zone.js";
import { reached } from "../tuning.js";
import type { RangeKey, Tile } from "./tile.js";

type OffsetBound = Extract<Bound, { kind: "offset" | "interval" }>;
/** Fills `edges` for the positions from `low` up to `high`, which all have an ordinary key. */
type EdgeFinder = (low: number, high: number) => void;

/** The offset as a fixed number of the key's units, if it is one. */
function fixedOffset(bound: OffsetBound, timeZone: string): Exact | undefined {
  if (bound.kind === "offset") return bound.offset;
  if (bound.months !== 0 || (bound.days !== 0 && timeZone !== "UTC")) return undefined;
  return addExact(multiplyExact(bound.days, MICROS_PER_DAY), bound.micros);
}

// A sum that leaves the safe integers is rounded, but stays beyond every key, so comparing with it is still exact.
function findStarts(
  keys: Float64Array,
  sign: number,
  offset: number,
  low: number,
  high: number,
  edges: Int32Array,
): void {
  for (let i = low, edge = low; i < high; i++) {
    const limit = keys[i] * sign + offset;
    while (edge < high && keys[edge] * sign < limit) edge++;
    edges[i] = edge;
  }
}

function findEnds(
  keys: Float64Array,
  sign: number,
  offset: number,
  low: number,
  high: number,
  edges: Int32Array,
): void {
  for (let i = low, edge = low; i < high; i++) {
    const limit = keys[i] * sign + offset;
    while (edge < high && keys[edge] * sign <= limit) edge++;
    edges[i] = edge;
  }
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

function exactFinder(
  keys: Float64Array,
  key: RangeKey,
  shift: (key: Exact) => Exact,
  isEnd: boolean,
  edges: Int32Array,
): EdgeFinder {
  reached("range-on-calendar-or-wide-key");
  const { pool, descending } = key;
  const keyAt = (position: number): Exact => (pool ? (pool[keys[position]] as Exact) : keys[position]);
  const isPassed = (other: Exact, limit: Exact): boolean => (other === limit ? isEnd : other < limit !== descending);
  return (low, high) => {
    for (let i = low, edge = low; i < high; i++) {
      if (i === low || keys[i] !== keys[i - 1]) {
        const limit = shift(keyAt(i));
        while (edge > low && !isPassed(keyAt(edge - 1), limit)) edge--;
        while (edge < high && isPassed(keyAt(edge), limit)) edge++;
      }
      edges[i] = edge;
    }
  };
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
  const edges = tile.scratch.ints(tile.size);
  const offset = fixedOffset(bound, timeZone);
  const find: EdgeFinder =
    typeof offset === "number" && key.pool === null
      ? (low, high) => (isEnd ? findEnds : findStarts)(keys, key.descending ? -1 : 1, offset, low, high, edges)
      : exactFinder(keys, key, shifter(bound, key, timeZone), isEnd, edges);
  const isSpecial = (position: number): boolean =>
    (valid !== null && valid[position] === 0) || Number.isNaN(keys[position]);
  const { partitions } = tile;
  let peers: Int32Array | undefined;
  for (let partition = 0; partition + 1 < partitions.length; partition++) {
    let low = partitions[partition];
    let high = partitions[partition + 1];
    if (isSpecial(low) || isSpecial(high - 1)) peers ??= peerEdges();
    for (; peers && low < high && isSpecial(low); low++) edges[low] = peers[low];
    for (; peers && low < high && isSpecial(high - 1); high--) edges[high - 1] = peers[high - 1];
    find(low, high);
  }
  return edges;
}
