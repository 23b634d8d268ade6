// Copying column values between row orders.

import { isShared, type NumberArray, partOf, viewAs } from "../runtime/arrays.js";
import type { Loops } from "../runtime/heap.js";
import { defineBlockwise, defineChunked, performInChunks, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Scratch } from "../runtime/scratch.js";
import { tuning } from "../tuning.js";
import { type Numbers, readValidCodes } from "./blocks.js";
import { allOf } from "./masks.js";
import { bytesPerRow, type Codes, newStorage } from "./storage.js";
import { codesOf, type Mask, type Values, type Vector, valuesOfCodes } from "./vector.js";

/** An array with `width` bytes per row. To move it, nothing more need be known. */
export interface Lane {
  readonly data: NumberArray;
  readonly width: number;
}

export const laneOf = (data: NumberArray): Lane => ({ data, width: data.BYTES_PER_ELEMENT });

export function lanesOf({ storage, valid }: Values): Lane[] {
  const numbers = { data: storage.data, width: bytesPerRow(storage.kind) };
  return valid ? [numbers, laneOf(valid)] : [numbers];
}

const elementsPerRow = ({ data, width }: Lane): number => width / data.BYTES_PER_ELEMENT;
const rowsOfLane = (lane: Lane, start: number, end?: number): NumberArray =>
  partOf(lane.data, start * elementsPerRow(lane), end === undefined ? end : end * elementsPerRow(lane));

const mover =
  (direction: "gather" | "scatter") =>
  (loops: Loops, width: number, source: NumberArray, index: Int32Array, out: NumberArray): void => {
    const loop = loops[`${direction}${(8 * width) as 32}`];
    // Wide values move as ints, since JavaScript may change the bits of what looks like NaN.
    const [from, to] = width > 4 ? [viewAs(Int32Array, source), viewAs(Int32Array, out)] : [source, out];
    loop(from as Int32Array, index, index.length, to as Int32Array);
  };

/** `out[i] = source[index[i]]` */
export const gather = mover("gather");
/** `out[index[i]] = source[i]` */
export const scatter = mover("scatter");

const copyChunks = defineChunked<{ source: NumberArray; out: NumberArray }>("copy", ({ source, out }, start, end) =>
  out.set(source.subarray(start, end) as never, start),
);

export function* copyInto(source: NumberArray, out: NumberArray): Work {
  const chunkRows = (8 * tuning.chunkRows) / source.BYTES_PER_ELEMENT;
  if (source.length <= tuning.blockRows) out.set(source as never);
  // A message would copy an unshared array, which is all that there is to do.
  else yield* performInChunks(copyChunks, { source, out }, source.length, { chunkRows, staysHere: !isShared(source) });
}

/** The array where the loops can read it in any order: in place if it lies in the heap, and otherwise a copy. */
export function* bringNear<Array extends NumberArray>(runtime: Runtime, array: Array): Work<Array> {
  if (runtime.isNear(array)) return array;
  const copy = runtime.like(array, array.length);
  if (!runtime.isNear(copy)) return array;
  yield* copyInto(array, copy);
  return copy;
}

/**
 * Tells where an index sends each chunk of rows: to `count` runs of consecutive places. Run r of chunk c is from
 * `offsets[c × count + r]` up to the same run's start in the next chunk.
 */
export interface Runs {
  readonly offsets: Int32Array;
  readonly count: number;
  readonly chunkRows: number;
}

/** Brings a chunk's runs into the cache. A processor follows a few streams of memory by itself, but not hundreds. */
export function fetchRuns(loops: Loops, { data, width }: Lane, { offsets, count }: Runs, chunk: number): void {
  const [starts, ends] = [offsets.subarray(chunk * count), offsets.subarray((chunk + 1) * count)];
  loops.touchRuns(viewAs<Uint8Array>(Uint8Array, data), width, starts, ends, count);
}

/** Brings some rows into the cache, ahead of a loop that visits them in no order. */
export function fetchRows(loops: Loops, lane: Lane, start: number, end: number): void {
  const bytes = viewAs<Uint8Array>(Uint8Array, rowsOfLane(lane, start, end));
  loops.touchBytes(bytes, bytes.length);
}

export interface Picking {
  readonly runs?: Runs | null;
  /** The rows to take that exist. Each of the others gives null, whatever its number. */
  readonly present?: Mask;
  /** The rows to take are in ascending order. */
  readonly ascending?: boolean;
}

interface Gathering extends Required<Pick<Picking, "runs" | "present" | "ascending">> {
  readonly sources: readonly Lane[];
  readonly index: Codes;
  readonly out: readonly NumberArray[];
}

/** With fewer than one row in this many, it is quicker to fetch each from where it lies than to copy the column first. */
const SPARSE = 16;

function gatherBlock(
  scratch: Scratch,
  { sources, index, present, ascending, out }: Gathering,
  from: number,
  to: number,
): void {
  const { loops } = scratch;
  let rows = readValidCodes(scratch, index, present, from, to);
  const [first, last] = [rows[0], rows[rows.length - 1] + 1];
  const isDense =
    ascending && last - first <= SPARSE * rows.length && sources.some(({ data }) => !scratch.isNear(data));
  if (isDense) {
    const shifted = scratch.ints(rows.length);
    loops.wholeWords(rows, -first | 0, 0, rows.length, shifted);
    rows = shifted;
  }
  sources.forEach((lane, column) => {
    const source = isDense ? scratch.near(rowsOfLane(lane, first, last)) : lane.data;
    gather(loops, lane.width, source, rows, rowsOfLane({ ...lane, data: out[column] }, from, to));
  });
}

const gatherRows = defineChunked<Gathering>("gather", (gathering, start, end, scratch, chunk) => {
  const { sources, runs } = gathering;
  if (runs) for (const lane of sources) fetchRuns(scratch.loops, lane, runs, chunk);
  scratch.inBlocks(start, end, (from, to) => gatherBlock(scratch, gathering, from, to));
});

/** The given rows of each column. Whatever else a column holds, such as its dictionary, stays with it. */
export function* takeRows<Column extends Values>(
  runtime: Runtime,
  columns: readonly Column[],
  index: Codes,
  { present = null, ascending = false, runs = null }: Picking = {},
): Work<Column[]> {
  const { length } = index;
  const taken: Column[] = [];
  for (const column of columns) {
    const storage = newStorage(runtime, column.storage, length);
    if (column.length === 0) {
      taken.push({ ...column, length, storage, valid: runtime.filledBytes(length, 0) });
      continue;
    }
    const result = { ...column, length, storage, valid: column.valid && runtime.bytes(length) };
    const bringsNear = !ascending && column.length <= SPARSE * length;
    const lanes = lanesOf(column);
    const sources: Lane[] = [];
    for (const lane of lanes) sources.push(bringsNear ? { ...lane, data: yield* bringNear(runtime, lane.data) } : lane);
    const out = lanesOf(result).map(({ data }) => data);
    yield* performInChunks(gatherRows, { sources, index, present, ascending, runs, out }, length, runs ?? {});
    runtime.release(sources.filter(({ data }, at) => data !== lanes[at].data));
    taken.push({ ...result, valid: yield* allOf(runtime, [result.valid, present]) });
  }
  return taken;
}

/** The rows of `source` whose numbers are the codes of `rows`, and null where those are null. */
export function* takeCodedRows(runtime: Runtime, source: Vector, rows: Values): Work<Vector> {
  const [taken] = yield* takeRows(runtime, [source], codesOf(rows), { present: rows.valid });
  return taken;
}

/** `source[index[i]]` for each i. */
export function* takeCodes<Array extends Codes>(
  runtime: Runtime,
  source: Array,
  index: Codes,
  picking?: Picking,
): Work<Array> {
  const [taken] = yield* takeRows(runtime, [valuesOfCodes(source)], index, picking);
  return taken.storage.data as Array;
}

interface Scattering {
  readonly sources: readonly Lane[];
  readonly index: Int32Array;
  readonly runs: Runs | null;
  readonly out: readonly NumberArray[];
}

const scatterRows = defineChunked<Scattering>(
  "scatter",
  ({ sources, index, runs, out }, start, end, scratch, chunk) => {
    const { loops } = scratch;
    sources.forEach((lane, column) => {
      if (runs) fetchRuns(loops, { ...lane, data: out[column] }, runs, chunk);
      scratch.inBlocks(start, end, (from, to) =>
        scatter(
          loops,
          lane.width,
          scratch.near(rowsOfLane(lane, from, to)),
          scratch.near(index, from, to),
          out[column],
        ),
      );
    });
  },
);

/** Copies of the lanes with row i at place `index[i]`. Every place must occur once. */
export function* scatterLanes(
  runtime: Runtime,
  sources: readonly Lane[],
  index: Int32Array,
  runs: Runs | null = null,
): Work<NumberArray[]> {
  const out = sources.map(({ data }) => runtime.like(data, data.length));
  const args = { sources, index, runs: out.every((array) => runtime.isWorthFetching(array)) ? runs : null, out };
  if (sources.length > 0) yield* performInChunks(scatterRows, args, index.length, runs ?? {});
  return out;
}

const invertRows = defineBlockwise<{ index: Int32Array; out: Int32Array }>(
  "invert",
  ({ index, out }, from, to, scratch) =>
    scatter(scratch.loops, 4, scratch.filledInts(to - from, from, 1), scratch.near(index, from, to), out),
);

/** For each place, the row that `index` sends there. The entry of a place that gets none means nothing. */
export function* inverseOf(runtime: Runtime, index: Int32Array, places = index.length): Work<Int32Array> {
  const out = runtime.ints(places);
  yield* performInChunks(invertRows, { index, out }, index.length);
  return out;
}

/** The numbers at some positions. */
export function pickNumbers(scratch: Scratch, { form, data, valid }: Numbers, positions: Int32Array): Numbers {
  const elements = form === "wide" ? 2 : 1;
  const picked = {
    form,
    data: scratch.like(data, elements * positions.length),
    valid: valid && scratch.bytes(positions.length),
  };
  gather(scratch.loops, 8 * elements, data, positions, picked.data);
  if (valid && picked.valid) gather(scratch.loops, 1, valid, positions, picked.valid);
  return picked as Numbers;
}
