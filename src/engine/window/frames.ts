// Turns a frame's description into positions, for every row of a tile. O(n).
import type { Bound, Exclusion, Frame } from "../../../plan/logical.js";
import { reached } from "../tuning.js";
import { fillRangeEdges } from "./range-bounds.js";
import type { Frames, RangeKey, Ranges, Tile } from "./tile.js";

/** The row's own position plus `shift`, kept within its partition. */
function rowEdges({ size, partitions, scratch }: Tile, shift: number): Int32Array {
  const edges = scratch.ints(size);
  const step = Math.max(-size, Math.min(shift, size)) | 0;
  for (let partition = 0; partition + 1 < partitions.length; partition++) {
    const low = partitions[partition];
    const high = partitions[partition + 1];
    for (let i = low; i < high; i++) {
      const edge = i + step;
      edges[i] = Math.max(low, Math.min(edge, high));
    }
  }
  return edges;
}

// Whether a row ties with its neighbour is unpredictable, so these two select with a bit mask and not a branch.
function peerStarts({ size, levels, peerLevel, scratch }: Tile): Int32Array {
  const edges = scratch.ints(size);
  for (let i = 0, edge = 0; i < size; i++) {
    const tied = (peerLevel - levels[i]) >> 31;
    edge = (edge & tied) | (i & ~tied);
    edges[i] = edge;
  }
  return edges;
}

function peerEnds({ size, levels, peerLevel, scratch }: Tile): Int32Array {
  const edges = scratch.ints(size);
  for (let i = size - 1, edge = size; i >= 0; i--) {
    edges[i] = edge;
    const tied = (peerLevel - levels[i]) >> 31;
    edge = (edge & tied) | (i & ~tied);
  }
  return edges;
}

export const peerEdges = (tile: Tile, isEnd: boolean): Int32Array =>
  isEnd ? tile.once("peer ends", () => peerEnds(tile)) : tile.once("peer starts", () => peerStarts(tile));

/** The start of the group of peers `shift` groups away, kept within the partition. */
function groupEdges({ size, partitions, levels, peerLevel, scratch }: Tile, shift: number): Int32Array {
  const edges = scratch.ints(size);
  const starts = scratch.ints(size + 1);
  for (let partition = 0; partition + 1 < partitions.length; partition++) {
    const high = partitions[partition + 1];
    let groups = 0;
    for (let i = partitions[partition]; i < high; i++) if (levels[i] <= peerLevel) starts[groups++] = i;
    starts[groups] = high;
    for (let group = 0; group < groups; group++) {
      const edge = starts[Math.max(0, Math.min(group + shift, groups))];
      for (let i = starts[group]; i < starts[group + 1]; i++) edges[i] = edge;
    }
  }
  return edges;
}

function edgesOf(
  tile: Tile,
  { unit, timeZone }: Frame,
  bound: Bound,
  isEnd: boolean,
  key: RangeKey | null,
): Int32Array {
  const past = isEnd ? 1 : 0;
  if (bound.kind === "unbounded")
    return tile.once(`partition edges ${past}`, () => rowEdges(tile, isEnd ? Infinity : -Infinity));
  if (bound.kind === "current")
    return unit === "rows" ? tile.once(`own edges ${past}`, () => rowEdges(tile, past)) : peerEdges(tile, isEnd);
  if (unit === "range" || bound.kind === "interval")
    return fillRangeEdges(tile, key as RangeKey, bound, timeZone, isEnd, () => peerEdges(tile, isEnd));
  return (unit === "rows" ? rowEdges : groupEdges)(tile, Number(bound.offset) + past);
}

/** Each of `edges`, kept from `low` to `high` of its own row. */
function clamped({ size, scratch }: Tile, edges: Int32Array, low: Int32Array, high: Int32Array | null): Int32Array {
  const result = scratch.ints(size);
  for (let i = 0; i < size; i++) result[i] = Math.max(low[i], high === null ? edges[i] : Math.min(edges[i], high[i]));
  return result;
}

function piecesWithout(tile: Tile, { start, end }: Ranges, exclude: Exclusion): Ranges[] {
  const within = (edges: Int32Array): Int32Array => clamped(tile, edges, start, end);
  const own = (): Ranges => ({ start: within(rowEdges(tile, 0)), end: within(rowEdges(tile, 1)) });
  const hole =
    exclude === "currentRow" ? own() : { start: within(peerEdges(tile, false)), end: within(peerEdges(tile, true)) };
  return [{ start, end: hole.start }, ...(exclude === "ties" ? [own()] : []), { start: hole.end, end }];
}

function neverFalls(edges: Int32Array): boolean {
  for (let i = 1; i < edges.length; i++) if (edges[i] < edges[i - 1]) return false;
  return true;
}

export function framesOf(tile: Tile, frame: Frame, key: RangeKey | null): Frames {
  const bounds = [frame.start, frame.end];
  const onCalendar = bounds.some(({ kind }) => kind === "interval");
  const start = edgesOf(tile, frame, frame.start, false, key);
  const rawEnd = edgesOf(tile, frame, frame.end, true, key);
  const [from, to] = bounds.map((bound) => (bound.kind === "offset" ? bound.offset : 0));
  const end = onCalendar || from > to ? clamped(tile, rawEnd, start, null) : rawEnd;
  const monotone = !onCalendar || (neverFalls(start) && neverFalls(end));
  if (!monotone) reached("frame-moves-back");
  return {
    count: tile.size,
    monotone,
    pieces: frame.exclude ? piecesWithout(tile, { start, end }, frame.exclude) : [{ start, end }],
  };
}

/** Whether frame `i` covers the same rows as the one before, as peers' frames do. */
export function repeatsPrevious({ pieces }: Frames, i: number): boolean {
  if (i === 0) return false;
  for (const { start, end } of pieces) if (start[i] !== start[i - 1] || end[i] !== end[i - 1]) return false;
  return true;
}
