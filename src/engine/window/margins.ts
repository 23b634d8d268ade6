// Calls that look only a short way can take a huge partition in parts, reading a margin on either side, so that it
// stays in cache and spreads over the threads.

import type { Bound, Frame } from "../../../plan/logical.js";
import type { View } from "../sort/view.js";
import { reached, tuning } from "../tuning.js";
import { fixedOffset } from "./range-bounds.js";
import type { Span } from "./spans.js";
import type { KernelCall } from "./tile.js";

function distanceOf(bound: Bound, { timeZone }: Frame): number {
  if (bound.kind === "unbounded" || bound.kind === "current") return bound.kind === "current" ? 0 : Infinity;
  const offset = fixedOffset(bound, timeZone);
  return typeof offset === "number" ? Math.abs(offset) : Infinity;
}

/** How far from its own row a call can look: in units of its range key if it has one, and else in rows. */
function reachOf({ fn, parameter, seen, frame, rangeKey }: KernelCall): number {
  if (fn === "lag" || fn === "lead") return seen === null ? parameter : Infinity;
  return frame && (frame.unit === "rows" || rangeKey)
    ? Math.max(distanceOf(frame.start, frame), distanceOf(frame.end, frame))
    : Infinity;
}

export const looksNearby = (call: KernelCall): boolean =>
  reachOf(call) <= (call.rangeKey ? Number.MAX_VALUE : tuning.tileRows / 4);

/** How many rows beyond `own`, going by `step`, a call may read; Infinity if they are too many for a margin. */
function marginOf(
  { order, levels, partitionLevel, peerLevel }: View,
  call: KernelCall,
  own: number,
  step: 1 | -1,
): number {
  const reach = reachOf(call);
  const { rangeKey } = call;
  const keyAt = (position: number): number =>
    !rangeKey || rangeKey.valid?.[order[position]] === 0 ? Number.NaN : rangeKey.values[order[position]];
  const [low, high] = [keyAt(own) - reach, keyAt(own) + reach];
  for (let margin = 0, next = own + step; margin <= 2 * tuning.tileRows; margin++, next += step) {
    const level = levels[step > 0 ? next : next + 1] ?? 0;
    const isRead = rangeKey ? level > peerLevel || (keyAt(next) >= low && keyAt(next) <= high) : margin < reach;
    if (level <= partitionLevel || !isRead) return margin;
  }
  return Infinity;
}

/** Cuts at the sort's seams where there are some, so that each part has a range of slots to itself. */
export function partsOf(view: View, calls: readonly KernelCall[], whole: Span): Span[] {
  if (whole.to - whole.from <= tuning.splitRows) return [whole];
  const size = 2 * tuning.tileRows;
  const inner =
    view.seams ??
    Array.from({ length: Math.ceil((whole.to - whole.from) / size) }, (_, part) => whole.from + part * size);
  const cuts = [whole.from, ...new Set(inner.filter((cut) => cut > whole.from && cut < whole.to)), whole.to];
  const parts: Span[] = [];
  for (let part = 1; part < cuts.length; part++) {
    const [from, to] = [cuts[part - 1], cuts[part]];
    const before = Math.max(...calls.map((call) => marginOf(view, call, from, -1)));
    const after = Math.max(...calls.map((call) => marginOf(view, call, to - 1, 1)));
    if (before + after === Infinity) return [whole];
    parts.push({ start: from - before, from, to, end: to + after });
  }
  if (parts.length > 1) reached(calls.some(({ rangeKey }) => rangeKey) ? "tiles-with-key-margin" : "tiles-with-margin");
  return parts;
}
