// Tables become users' rows and arrays here.

import type { DataType } from "../../../plan/types.js";
import { MILLIS_PER_DAY, millisFromMicros } from "../../../plan/values/calendar.js";
import type { Exact } from "../../../plan/values/cell.js";
import { fromCell } from "../../../plan/values/convert.js";
import { decimalToNumber } from "../../../plan/values/exact.js";
import type { Table } from "../table.js";
import { isWide } from "../vector/storage.js";
import { cellAt, numbersOf, sliceVector, type Vector } from "../vector/vector.js";

type Row = Record<string, unknown>;

function valuesOf(vector: Vector): unknown[] {
  const { type, length, storage, valid, dictionary } = vector;
  const result = new Array<unknown>(length);
  if (type.kind === "int" || type.kind === "double") {
    const numbers = numbersOf(vector);
    for (let row = 0; row < length; row++) result[row] = valid === null || valid[row] ? numbers[row] : null;
  } else if (dictionary?.kind === "texts") {
    const codes = numbersOf(vector);
    for (let row = 0; row < length; row++)
      result[row] = valid === null || valid[row] ? dictionary.at(codes[row] | 0) : null;
  } else if (type.kind === "timestamp" && !isWide(storage)) {
    const micros = numbersOf(vector);
    for (let row = 0; row < length; row++)
      result[row] = valid === null || valid[row] ? new Date(millisFromMicros(micros[row])) : null;
  } else {
    for (let row = 0; row < length; row++) result[row] = fromCell(cellAt(vector, row), type);
  }
  return result;
}

/** Rows are made a block at a time, so that each is filled while it is still young and in cache. */
const BLOCK_ROWS = 1024;

export function rowsOf({ fields, vectors, rowCount }: Table): Row[] {
  // A copy of the template has every key as its own, so assigning to "__proto__" sets a value like any other.
  // Parsed, because V8 then keeps the fields inside the object, which makes the copies a third quicker.
  const template: Row = JSON.parse(`{${fields.map(({ name }) => `${JSON.stringify(name)}:null`)}}`);
  const rows = new Array<Row>(rowCount);
  for (let start = 0; start < rowCount; start += BLOCK_ROWS) {
    const end = Math.min(start + BLOCK_ROWS, rowCount);
    for (let row = start; row < end; row++) rows[row] = { ...template };
    fields.forEach(({ name }, index) => {
      const values = valuesOf(sliceVector(vectors[index], start, end));
      for (let row = start; row < end; row++) rows[row][name] = values[row - start];
    });
  }
  return rows;
}

/** A column of only nulls counts, since nothing says that it is not one of numbers. */
const NUMERIC_KINDS: readonly DataType["kind"][] = ["int", "double", "decimal", "date", "timestamp", "null"];

/** Always a copy: the vector's own array may be shared with the frame, or with other threads. */
function typedValuesOf(vector: Vector): Float64Array {
  const { type, valid } = vector;
  const result = new Float64Array(numbersOf(vector));
  if (type.kind === "date") for (let row = 0; row < result.length; row++) result[row] *= MILLIS_PER_DAY;
  else if (type.kind === "timestamp" || type.kind === "decimal") {
    for (let row = 0; row < result.length; row++) {
      const cell = (cellAt(vector, row) ?? 0) as Exact;
      result[row] = type.kind === "decimal" ? decimalToNumber(cell, type.scale) : millisFromMicros(cell);
    }
  }
  if (valid !== null) for (let row = 0; row < result.length; row++) if (valid[row] === 0) result[row] = Number.NaN;
  return result;
}

/** `typed`: numbers, dates and timestamps come as a `Float64Array`, with NaN for null. */
export const columnOf = (vector: Vector, typed: boolean): unknown[] | Float64Array =>
  typed && NUMERIC_KINDS.includes(vector.type.kind) ? typedValuesOf(vector) : valuesOf(vector);

export function columnsOf({ fields, vectors }: Table, typed = false): Record<string, unknown[] | Float64Array> {
  return Object.fromEntries(fields.map(({ name }, index) => [name, columnOf(vectors[index], typed)]));
}
