import { countIds, takeSlots } from "../loops/groups.js";
import { overChunks, performInChunks, type Work } from "../threads/job.js";
import { withScratch } from "../threads/scratch.js";
import { tuning } from "../tuning.js";
import { blank, ints, release } from "../vector/memory.js";
import { type Storage, scatter } from "../vector/move.js";
import type { Grouping } from "./grouping.js";

/** A stable arrangement in which each group's rows are side by side, so that work on one group stays in cache. */
export interface Layout {
  /** Each row's place. */
  readonly slots: Int32Array;
  /** Group g has the slots from `starts[g]` up to `starts[g + 1]`. */
  readonly starts: Int32Array;
}

export const countGroups = overChunks(({ ids, count, out }: Grouping & { out: Int32Array }, start, end, chunk) =>
  withScratch(0, (scratch) => {
    const counts = scratch.ints(count).fill(0);
    scratch.inBlocks(start, end, (part, rows) => scratch.fast(countIds)(part(ids), rows, counts));
    out.set(counts, chunk * count);
  }),
);

export const assignSlots = overChunks(
  ({ ids, count, offsets, out }: Grouping & { offsets: Int32Array; out: Int32Array }, start, end, chunk) =>
    withScratch(0, (scratch) => {
      const next = scratch.copyOf(offsets, chunk * count, (chunk + 1) * count);
      scratch.inBlocks(start, end, (part, rows, from) => {
        const block = part(ids);
        scratch.fast(takeSlots)(next, rows, block);
        out.set(block, from);
      });
    }),
);

/** Where each group starts, and where each chunk of rows starts within each group. */
export interface Census {
  readonly starts: Int32Array;
  readonly offsets: Int32Array;
  readonly chunkRows: number;
}

/** Every chunk has a table of all groups, so many groups get few chunks: an even number of equal ones, to share fairly. */
export function chunkRowsFor({ ids, count }: Grouping): number {
  if (16 * count <= tuning.chunkRows) return tuning.chunkRows;
  return Math.max(count, Math.ceil(ids.length / (2 * Math.max(1, Math.floor(ids.length / (32 * count))))));
}

export function* takeCensus(grouping: Grouping): Work<Census> {
  const { ids, count } = grouping;
  const chunkRows = chunkRowsFor(grouping);
  const offsets = ints(Math.ceil(ids.length / chunkRows) * count, ids.length);
  yield* performInChunks(countGroups, { ids, count, out: offsets }, ids.length, chunkRows);
  const starts = ints(count + 1, ids.length);
  let next = 0;
  for (let group = 0; group < count; group++) {
    for (let at = group; at < offsets.length; at += count) {
      const rows = offsets[at];
      offsets[at] = next;
      next += rows;
    }
    starts[group + 1] = next;
  }
  return { starts, offsets, chunkRows };
}

export function* layOut({ ids, count }: Grouping, { starts, offsets, chunkRows }: Census): Work<Layout> {
  const slots = blank.ints(ids.length);
  yield* performInChunks(assignSlots, { ids, count, offsets, out: slots }, ids.length, chunkRows);
  return { slots, starts };
}

export function rowsBySlot(slots: Int32Array): Int32Array {
  const rows = new Int32Array(slots.length);
  for (let row = 0; row < slots.length; row++) rows[slots[row]] = row;
  return rows;
}

/** Copies of columns in slot order, made once each and released when their user is done. */
export class Arranged {
  readonly copies = new Map<Storage, Storage>();

  constructor(readonly slots: Int32Array) {}

  /** Makes the copies of `wanted`, reusing the memory of all others. */
  *keepOnly(wanted: readonly (Storage | null)[]): Work {
    for (const [source, copy] of this.copies) {
      if (wanted.includes(source)) continue;
      this.copies.delete(source);
      release(copy);
    }
    const rows = this.slots.length;
    const sources = [...new Set(wanted)].filter(
      (source): source is Storage => source !== null && !this.copies.has(source),
    );
    const out = sources.map((source) => (source instanceof Float64Array ? blank.floats(rows) : blank.bytes(rows)));
    for (const [index, source] of sources.entries()) this.copies.set(source, out[index]);
    if (sources.length > 0) yield* performInChunks(scatter, { sources, index: this.slots, out }, rows);
  }

  of<Source extends Storage | null>(source: Source): Source {
    return source && (this.copies.get(source) as Source);
  }
}

/** Cuts `starts` into runs of whole groups with about `tuning.tileRows` rows. Gives the group at each cut. */
export function tileGroups(starts: Int32Array): Int32Array {
  const cuts = [0];
  const groups = starts.length - 1;
  for (let group = 1, from = 0; group <= groups; group++) {
    if (group < groups && starts[group + 1] - from <= tuning.tileRows) continue;
    if (group < groups && starts[group] === from) continue;
    cuts.push(group);
    from = starts[group];
  }
  return Int32Array.from(cuts);
}
