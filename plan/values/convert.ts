import { isDate } from "../realms.js";
import type { DataType } from "../types.js";
import { MILLIS_PER_DAY, microsFromMillis, millisFromMicros } from "./calendar.js";
import { type Cell, type Exact, toExact } from "./cell.js";
import { decimalToNumber, fitsType, parseDecimal, powerOfTen } from "./exact.js";

function wholeOf(value: unknown): Exact | undefined {
  if (typeof value === "bigint") return toExact(value);
  return Number.isSafeInteger(value) ? (value as number) + 0 : undefined;
}

/** Digits beyond the scale round half away from zero, as in a cast. Text carries more digits than a number can. */
function decimalOf(value: unknown, scale: number): Exact | undefined {
  if (typeof value === "number" && scale <= 15) {
    const digits = Math.round(value * powerOfTen(scale));
    if (Math.abs(digits) < 1e15 && digits / powerOfTen(scale) === value) return digits + 0;
  }
  const numeric = typeof value === "number" || typeof value === "bigint" || typeof value === "string";
  return numeric ? parseDecimal(String(value), scale) : undefined;
}

function exactOf(value: unknown, type: DataType): Exact | undefined {
  if (type.kind === "decimal") return decimalOf(value, type.scale);
  if (type.kind === "int" || type.kind === "bigint") return wholeOf(value);
  const millis = isDate(value) ? value.getTime() : Number.NaN;
  if (Number.isNaN(millis)) return undefined;
  if (type.kind === "timestamp") return microsFromMillis(millis);
  return type.kind === "date" ? wholeOf(millis / MILLIS_PER_DAY) : undefined;
}

/** A user's value as a cell of `type`; undefined if it is not one. */
export function toCell(value: unknown, type: DataType): Cell | undefined {
  if (value === null || value === undefined) return null;
  switch (type.kind) {
    case "double":
      return typeof value === "number" ? value : undefined;
    case "string":
      return typeof value === "string" ? value : undefined;
    case "boolean":
      return typeof value === "boolean" ? value : undefined;
    case "object":
      return value as Cell;
    case "list": {
      const cells = Array.isArray(value) ? Array.from(value, (item) => toCell(item, type.element)) : [null];
      return cells.every((cell) => cell !== null && cell !== undefined) ? cells : undefined;
    }
    default: {
      const exact = exactOf(value, type);
      return exact !== undefined && fitsType(exact, type) ? exact : undefined;
    }
  }
}

/** The value that a user sees in a row. Dates and lists are new each time, and an object is the one that came in. */
export function fromCell(cell: Cell, type: DataType): unknown {
  if (cell === null) return null;
  switch (type.kind) {
    case "bigint":
      return BigInt(cell as Exact);
    case "decimal":
      return decimalToNumber(cell as Exact, type.scale);
    case "date":
      return new Date((cell as number) * MILLIS_PER_DAY);
    case "timestamp":
      return new Date(millisFromMicros(cell as Exact));
    case "list":
      return (cell as readonly Cell[]).map((element) => fromCell(element, type.element));
    default:
      return cell;
  }
}
