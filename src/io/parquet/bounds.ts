// What a column chunk's statistics prove about its values.
import type { ColumnMetaData, ParquetParsers } from "hyparquet";
import { scaleOf } from "../../../plan/types.js";
import { type Cell, compareCells, toExact } from "../../../plan/values/cell.js";
import { decodeUtf8 } from "../bytes.js";
import type { Bounds } from "./may-match.js";
import { annotationOf, isUnsigned, type StoredColumn } from "./stored-columns.js";
import { scalingOf } from "./values.js";

const same = <Value>(value: Value): Value => value;

function textOrNothing(bytes: Uint8Array): string | undefined {
  try {
    return decodeUtf8(bytes);
  } catch {
    // A writer may cut a long bound inside a character.
    return undefined;
  }
}

/** They keep the statistics exact, where hyparquet's own would round to milliseconds. */
export const STATISTICS_PARSERS: Partial<ParquetParsers> = {
  dateFromDays: same,
  timestampFromMilliseconds: same,
  timestampFromMicroseconds: same,
  timestampFromNanoseconds: same,
  stringFromBytes: textOrNothing,
};

/** Hyparquet gives a decimal as a double, so its bound is moved outwards by more than that can have lost. */
const DECIMAL_MARGIN = 1e-12;

/** `side` is −1 for a minimum and 1 for a maximum. */
function cellOf(bound: unknown, { type, leaf }: StoredColumn, side: number): Cell | undefined {
  if (type.kind === "string") return typeof bound === "string" && annotationOf(leaf) !== "UUID" ? bound : undefined;
  if (typeof bound === "boolean") return bound;
  if (typeof bound === "bigint") {
    const scaling = type.kind === "timestamp" ? scalingOf(leaf) : 1;
    return toExact(scaling === "nanos" ? bound / 1000n + BigInt(side) : bound * BigInt(scaling));
  }
  if (typeof bound !== "number" || Number.isNaN(bound)) return undefined;
  if (type.kind === "double" || leaf.converted_type !== "DECIMAL") return bound;
  const digits = bound * 10 ** scaleOf(type);
  return Number.isFinite(digits)
    ? toExact(BigInt(Math.round(digits + side * Math.abs(digits) * DECIMAL_MARGIN)))
    : undefined;
}

export function boundsOf(column: StoredColumn, { statistics = {}, num_values: count }: ColumnMetaData): Bounds {
  const { type, leaf } = column;
  // The older pair was always found by signed comparison.
  const { min, max } =
    /^INT(32|64)$|^DOUBLE$/.test(leaf.type ?? "") && !isUnsigned(leaf) ? statistics : ({} as typeof statistics);
  const [least, greatest] = [
    cellOf(statistics.min_value ?? min, column, -1),
    cellOf(statistics.max_value ?? max, column, 1),
  ];
  // Older writers let a NaN spoil both bounds. Some have also stored them in the wrong order.
  const isSound =
    leaf.type !== "INT96" && least !== undefined && greatest !== undefined && compareCells(least, greatest) <= 0;
  return {
    range: isSound ? [least, greatest] : undefined,
    mayHaveNan: type.kind === "double" && (statistics as { nan_count?: bigint }).nan_count !== 0n,
    mayHaveNulls: column.nullable && statistics.null_count !== 0n,
    mayHaveValues: statistics.null_count !== count,
  };
}
