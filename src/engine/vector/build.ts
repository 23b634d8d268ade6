import type { DataType } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { blank, bytes, floats } from "./memory.js";
import { StringPool } from "./string-pool.js";
import { cellAt, type Vector } from "./vector.js";

const isAlwaysPooled = ({ kind }: DataType): boolean => kind === "list" || kind === "object";

/** Builds a vector of any type from `cellOf(row)`, which is called once per row, in order. */
export function buildVector(type: DataType, length: number, cellOf: (row: number) => Cell): Vector {
  const values = floats(length);
  const strings = type.kind === "string" ? new StringPool() : null;
  let valid: Uint8Array | null = null;
  let pool: Cell[] | null = isAlwaysPooled(type) ? [] : null;
  for (let row = 0; row < length; row++) {
    const cell = cellOf(row);
    if (pool === null && typeof cell === "bigint") pool = movedToPool(values, row);
    if (cell === null) {
      valid ??= bytes(length).fill(1);
      valid[row] = 0;
    } else if (strings !== null) values[row] = strings.codeOf(cell as string);
    else if (pool !== null) values[row] = pool.push(cell) - 1;
    else values[row] = cell as number;
  }
  return { type, values, valid, pool: strings?.strings ?? pool };
}

function movedToPool(values: Float64Array, count: number): Cell[] {
  const pool: Cell[] = Array.from(values.subarray(0, count));
  for (let row = 0; row < count; row++) values[row] = row;
  return pool;
}

export function constantVector(type: DataType, cell: Cell, length: number): Vector {
  const { values, pool } = buildVector(type, 1, () => cell);
  const filled = values[0] === 0 && !Object.is(cell, -0) ? floats(length) : floats(length).fill(values[0]);
  return { type, values: filled, valid: cell === null ? bytes(length) : null, pool };
}

/** The rows of all `parts`, which have the given type, one after another. */
export function concatVectors(type: DataType, parts: readonly Vector[]): Vector {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((total, part) => total + part.values.length, 0);
  if (type.kind !== "string" && (isAlwaysPooled(type) || parts.some((part) => part.pool !== null))) {
    const cells = parts.flatMap((part) => Array.from(part.values, (_, row) => cellAt(part, row)));
    return buildVector(type, length, (row) => cells[row]);
  }
  const values = blank.floats(length);
  const valid = parts.some((part) => part.valid !== null) ? bytes(length).fill(1) : null;
  const strings = type.kind === "string" ? new StringPool() : null;
  let offset = 0;
  for (const part of parts) {
    if (strings) recode(part, strings, values.subarray(offset));
    else values.set(part.values, offset);
    if (part.valid) valid?.set(part.valid, offset);
    offset += part.values.length;
  }
  return { type, values, valid, pool: strings?.strings ?? null };
}

/** Writes the codes that a string vector's rows have in another pool. */
function recode({ values, valid, pool }: Vector, strings: StringPool, into: Float64Array): void {
  const texts = (pool ?? []) as readonly string[];
  // A pool larger than its column is mostly unused, so its entries are looked up only as rows need them.
  const codes = Int32Array.from(texts, (text) => (texts.length <= values.length ? strings.codeOf(text) : -1));
  if (codes.every((code, index) => code === index)) {
    into.set(values);
    return;
  }
  for (let row = 0; row < values.length; row++) {
    if (valid !== null && valid[row] === 0) continue;
    const code = values[row] | 0;
    if (codes[code] < 0) codes[code] = strings.codeOf(texts[code]);
    into[row] = codes[code];
  }
}
