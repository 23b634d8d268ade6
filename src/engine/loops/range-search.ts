// Finds the right rows that meet two inequalities with a left row, in O(log m + matches).
//
// Each row has a `low` and a `high`, and a pair matches if the right low is at most the left one and the right high at least
// the left one. The right rows with id k have the positions from `starts[k]` up to `starts[k + 1]`, in order of their lows.
// So the rows whose low passes come first, and a binary search finds the last of them.
//
// The highs form a Cartesian tree, in which no child is above its parent. Each position has a node, which lies in one cache
// line. `highs` and `links` are two views of the nodes.
import { bit, type Floats, type Ints, type int, isNan, least, most, toInt, toNumber } from "./portable.js";
import { NODE_INTS } from "./sizes.js";

// A node's ints. The first two hold its high.
/** The nearest earlier position whose high is no less, or −1. */
const BEFORE = 2;
/** A position further along that chain, spaced so that a search of the chain takes O(log m) steps. */
const SKIP = 3;
/** The steps from here to the chain's end. */
const DEPTH = 4;
/** The children, or −1. */
const LEFT = 5;
const RIGHT = 6;
const ROW = 7;

/** This many searches advance together, so that the processor waits for their reads at once and not in turn. */
const SEARCHES_AT_ONCE = 64;
const ROWS_AHEAD = 16;

/** @inline */
function isInOrder(lesser: number, greater: number, strict: boolean): boolean {
  return strict ? lesser < greater : lesser <= greater;
}

/** @inline */
function highAt(highs: Floats, at: int): number {
  return highs[(NODE_INTS >> 1) * at];
}

/** @inline */
function linkAt(links: Ints, at: int, which: int): int {
  return links[NODE_INTS * at + which];
}

/** Multiplies by `sign`, which turns an inequality round. Returns how many values are NaN. */
export function copySigned(values: Floats, sign: number, count: int, out: Floats): int {
  let nans = 0;
  for (let i = 0; i < count; i++) {
    out[i] = sign * values[i];
    nans += bit(isNan(values[i]));
  }
  return nans;
}

/** Which of `size` equal parts of an id's range of lows holds a value. A greater value never gets an earlier part. @inline */
function binOfLow(low: number, lowest: number, scale: number, size: int): int {
  const place = (low - lowest) * scale;
  if (!(place > 0)) return 0;
  return place < toNumber(size) ? toInt(place) : size - 1;
}

/**
 * Cuts each id's range of lows into as many bins as it has rows, and writes the position at which each bin starts. A search
 * then only halves one bin, which holds about one row if the lows are evenly spread.
 */
export function binLows(starts: Ints, ids: int, lows: Floats, scales: Floats, bins: Ints): void {
  for (let id = 0; id < ids; id++) {
    const start = starts[id];
    const size = starts[id + 1] - start;
    if (size === 0) continue;
    const span = lows[start + size - 1] - lows[start];
    scales[id] = span > 0 ? toNumber(size) / span : 0;
    let next = start;
    for (let at = start; at < start + size; at++)
      for (const bin = start + binOfLow(lows[at], lows[start], scales[id], size); next <= bin; next++) bins[next] = at;
    for (; next <= start + size; next++) bins[next] = start + size;
  }
}

/** Halves each range of `sizes[i]` positions from `firsts[i]`, until it holds only the last whose low passes, if any does. */
function halveRanges(
  ownLows: Floats,
  strict: boolean,
  from: int,
  to: int,
  lows: Floats,
  firsts: Ints,
  sizes: Ints,
): void {
  let longest = 0;
  for (let i = from; i < to; i++) longest = most(longest, sizes[i]);
  for (; longest > 1; longest -= longest >> 1) {
    for (let i = from; i < to; i++) {
      const half = sizes[i] >> 1;
      firsts[i] += half & -bit(isInOrder(lows[firsts[i] + half], ownLows[i], strict));
      sizes[i] -= half;
    }
  }
}

/** Writes for each left row the last position with its id, or −1, and how many have it. */
export function searchIds(ids: Ints, count: int, starts: Ints, lasts: Ints, counts: Ints): void {
  for (let i = 0; i < count; i++) {
    const end = starts[ids[i] + 1];
    const size = end - starts[most(ids[i], 0)];
    counts[i] = size;
    lasts[i] = size > 0 ? end - 1 : -1;
  }
}

/** Narrows what `searchIds` wrote to the positions whose low passes. There must be a right row. `sizes` is working memory. */
export function searchLows(
  ids: Ints,
  ownLows: Floats,
  strict: boolean,
  count: int,
  lows: Floats,
  scales: Floats,
  bins: Ints,
  firsts: Ints,
  sizes: Ints,
  lasts: Ints,
  counts: Ints,
): void {
  for (let from = 0; from < count; from += SEARCHES_AT_ONCE) {
    const to = least(from + SEARCHES_AT_ONCE, count);
    for (let i = from; i < to; i++) {
      const start = lasts[i] + 1 - counts[i];
      firsts[i] = counts[i] > 0 ? start + binOfLow(ownLows[i], lows[start], scales[ids[i]], counts[i]) : 0;
    }
    // The search also takes in the position before the bin, which passes. So no range is empty.
    for (let i = from; i < to; i++) {
      const bin = firsts[i];
      firsts[i] = most(bins[bin] - 1, lasts[i] + 1 - counts[i]);
      sizes[i] = counts[i] > 0 ? bins[bin + 1] - firsts[i] : 0;
    }
    halveRanges(ownLows, strict, from, to, lows, firsts, sizes);
    for (let i = from; i < to; i++) {
      if (counts[i] === 0) continue;
      const last = firsts[i] - 1 + bit(isInOrder(lows[firsts[i]], ownLows[i], strict));
      counts[i] -= lasts[i] - last;
      lasts[i] = counts[i] > 0 ? last : -1;
    }
  }
}

/** Builds the tree of each id. `values` and `rows` have the high and the row at each position. */
export function linkHighs(starts: Ints, ids: int, values: Floats, rows: Ints, highs: Floats, links: Ints): void {
  for (let id = 0; id < ids; id++) {
    for (let at = starts[id]; at < starts[id + 1]; at++) {
      const node = NODE_INTS * at;
      highs[node >> 1] = values[at];
      links[node + ROW] = rows[at];
      let up = at > starts[id] ? at - 1 : -1;
      links[node + LEFT] = -1;
      while (up >= 0 && values[up] < values[at]) {
        links[node + LEFT] = up;
        up = linkAt(links, up, BEFORE);
      }
      links[node + BEFORE] = up;
      links[node + RIGHT] = -1;
      links[node + SKIP] = at;
      links[node + DEPTH] = 0;
      if (up < 0) continue;
      const skip = linkAt(links, up, SKIP);
      const further = linkAt(links, skip, SKIP);
      const depth = linkAt(links, up, DEPTH);
      const between = linkAt(links, skip, DEPTH);
      links[NODE_INTS * up + RIGHT] = at;
      links[node + DEPTH] = depth + 1;
      links[node + SKIP] = depth - between === between - linkAt(links, further, DEPTH) ? further : up;
    }
  }
}

/**
 * Reads the node at which a later row's walk starts, and one just before it. They then come into the cache while the rows
 * between are walked. See `touchRuns` for the sum. There must be a right row. @inline
 */
function touchAhead(lasts: Ints, i: int, count: int, links: Ints): int {
  const at = lasts[least(i + ROWS_AHEAD, count - 1)];
  return linkAt(links, most(at, 0), BEFORE) ^ linkAt(links, most(at - 2, 0), BEFORE);
}

/** The nearest earlier position whose high passes, given one that does. Or −1. @inline */
function matchBefore(at: int, high: number, strict: boolean, highs: Floats, links: Ints): int {
  let child = linkAt(links, at, LEFT);
  if (child < 0 || !isInOrder(high, highAt(highs, child), strict)) return linkAt(links, at, BEFORE);
  let next = linkAt(links, child, RIGHT);
  for (; next >= 0 && isInOrder(high, highAt(highs, next), strict); next = linkAt(links, child, RIGHT)) child = next;
  return child;
}

/**
 * Narrows what `searchLows` wrote to the positions whose high passes too. It counts them on from `counted`, and stops at
 * `cap`. `rests` gets the next position that passes, or −1.
 */
export function searchHighs(
  ownHighs: Floats,
  strict: boolean,
  count: int,
  counted: int,
  cap: int,
  highs: Floats,
  links: Ints,
  lasts: Ints,
  counts: Ints,
  rests: Ints,
): int {
  let touched = 0;
  for (let i = 0; i < count; i++) {
    touched ^= touchAhead(lasts, i, count, links);
    const high = ownHighs[i];
    let at = lasts[i];
    while (at >= 0 && !isInOrder(high, highAt(highs, at), strict)) {
      const skip = linkAt(links, at, SKIP);
      at = skip === at || isInOrder(high, highAt(highs, skip), strict) ? linkAt(links, at, BEFORE) : skip;
    }
    lasts[i] = at;
    let found = counted;
    for (; at >= 0 && found < cap; found++) at = matchBefore(at, high, strict, highs, links);
    counts[i] = found;
    rests[i] = at;
  }
  return touched;
}

/** Walks as `searchHighs` did, and lists left row i's matches from `offsets[i]` up to `offsets[i + 1]`, by position. */
export function listHighs(
  ownHighs: Floats,
  strict: boolean,
  count: int,
  highs: Floats,
  links: Ints,
  lasts: Ints,
  offsets: Ints,
  out: Ints,
): int {
  let touched = 0;
  for (let i = 0; i < count; i++) {
    touched ^= touchAhead(lasts, i, count, links);
    let at = lasts[i];
    for (let to = offsets[i + 1] - 1; to >= offsets[i]; to--) {
      out[to] = linkAt(links, at, ROW);
      if (to > offsets[i]) at = matchBefore(at, ownHighs[i], strict, highs, links);
    }
  }
  return touched;
}

/** As `listHighs`, where there is no second test. `rows` has the row at each position. */
export function listLows(count: int, rows: Ints, lasts: Ints, offsets: Ints, out: Ints): void {
  for (let i = 0; i < count; i++)
    for (let to = offsets[i]; to < offsets[i + 1]; to++) out[to] = rows[lasts[i] + 1 - offsets[i + 1] + to];
}
