// Joins the segments of a batch in order. What they left unread, or read from a wrong start, is taken record by record.
import { host } from "../../engine/runtime/host.js";
import type { Work } from "../../engine/runtime/job.js";
import type { Runtime } from "../../engine/runtime/runtime.js";
import { reached } from "../../engine/tuning.js";
import { reading } from "../input.js";
import type { CsvRows } from "./rows.js";
import { readSegments } from "./segments.js";

/** In a wider file a segment has too few rows to be worth its own dictionaries. */
const MOST_COLUMNS = 256;

function* taking(rows: CsvRows, bytes: Uint8Array, isLast: boolean, runtime?: Runtime): Work<number> {
  const { chunkBytes } = reading;
  const segments = runtime ? yield* readSegments(runtime, bytes, rows.shape, chunkBytes) : [];
  let [taken, retryAt] = [0, 0];
  const takeUpTo = (end: number, precedesRows = false): void => {
    taken += rows.take(bytes.subarray(taken, end), false, precedesRows);
    // A long record is tried again only once it has doubled, which keeps the work linear.
    retryAt = 2 * end - taken;
  };
  if (segments.length > 0) rows.reserve(segments.reduce((total, { count }) => total + count, 0));
  for (const [index, segment] of segments.entries()) {
    if (runtime && segment.start === taken && segment.count > 0 && rows.hasStarted) {
      reached("csv-segment");
      rows.append(segment, runtime.scratch);
      taken += segment.byteLength;
    }
    if (segment.end >= retryAt) takeUpTo(segment.end, segments[index + 1]?.count > 0);
    yield;
  }
  for (let end = Math.max(taken + chunkBytes, retryAt); end < bytes.length; end = Math.max(end + chunkBytes, retryAt)) {
    takeUpTo(end);
    yield;
  }
  return taken + rows.take(bytes.subarray(taken), isLast);
}

/** Takes the whole records that `bytes` start with, and says how many bytes that was. */
export function takeBatch(
  rows: CsvRows,
  bytes: Uint8Array,
  isLast: boolean,
  signal: AbortSignal | undefined,
): number | Promise<number> {
  if (bytes.length <= reading.chunkBytes) return rows.take(bytes, isLast);
  const isNarrow = rows.shape.width <= MOST_COLUMNS;
  return host.run((runtime) => taking(rows, bytes, isLast, isNarrow ? runtime : undefined), { signal });
}
