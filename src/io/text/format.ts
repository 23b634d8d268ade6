// The text that CSV and JSON hold for each type. It is exact, and reads back as the same type where text can say so.

import { match } from "ts-pattern";
import { fail, reasonOf } from "../../../plan/errors.js";
import type { DataType } from "../../../plan/types.js";
import { dayOfMicros, timeOfDay } from "../../../plan/values/calendar.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import { formatDecimal } from "../../../plan/values/exact.js";
import { toJson } from "../../../plan/values/json.js";
import { formatDate } from "../../../plan/values/text.js";

export type Formatter = (cell: Cell) => string;

const PAIRS = Array.from({ length: 60 }, (_, n) => String(n).padStart(2, "0"));

/** A whole double keeps its point, so that it does not read back as an `int`. */
function formatDouble(value: number): string {
  if (!Number.isInteger(value) || Math.abs(value) >= 1e21) return String(value);
  return Object.is(value, -0) ? "-0.0" : `${value}.0`;
}

/** As `toISOString`, with three more digits where there are microseconds. */
function formatInstant(micros: Exact): string {
  const time = timeOfDay(micros);
  const seconds = Math.floor(time / 1e6);
  const clock = `${PAIRS[Math.floor(seconds / 3600)]}:${PAIRS[Math.floor(seconds / 60) % 60]}:${PAIRS[seconds % 60]}`;
  const fraction = String(1e6 + (time % 1e6)).slice(1, time % 1000 === 0 ? 4 : 7);
  return `${formatDate(dayOfMicros(micros))}T${clock}.${fraction}Z`;
}

function formatObject(value: unknown, name: string): string {
  try {
    return toJson(value);
  } catch (cause) {
    const problem = `A value of column ${JSON.stringify(name)} cannot be written as JSON: ${reasonOf(cause)}.`;
    return fail("INVALID_VALUE", `${problem} Take its fields with getField(), or leave it out with drop().`, { cause });
  }
}

/** `name` is the column's, for a message. */
export function plainFormatter(type: DataType, name: string): Formatter {
  return match(type)
    .returnType<Formatter>()
    .with({ kind: "double" }, () => (cell) => formatDouble(cell as number))
    .with(
      { kind: "decimal" },
      ({ scale }) =>
        (cell) =>
          formatDecimal(cell as Exact, scale),
    )
    .with({ kind: "date" }, () => (cell) => formatDate(cell as number))
    .with({ kind: "timestamp" }, () => (cell) => formatInstant(cell as Exact))
    .with({ kind: "object" }, () => (cell) => formatObject(cell, name))
    .with({ kind: "list" }, ({ element }) => {
      const format = jsonFormatter(element, name);
      return (cell) => `[${(cell as readonly Cell[]).map(format).join(",")}]`;
    })
    .with(
      { kind: "int" },
      { kind: "bigint" },
      { kind: "string" },
      { kind: "boolean" },
      { kind: "null" },
      { kind: "unsupported" },
      () => String,
    )
    .exhaustive();
}

export function jsonFormatter(type: DataType, name: string): Formatter {
  const format = plainFormatter(type, name);
  if (type.kind === "string") return (cell) => JSON.stringify(cell);
  if (type.kind === "date" || type.kind === "timestamp") return (cell) => `"${format(cell)}"`;
  // JSON has no NaN or Infinity. Spark writes them as strings too.
  return type.kind === "double" ? (cell) => (Number.isFinite(cell) ? format(cell) : `"${cell}"`) : format;
}
