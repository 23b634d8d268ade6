// Tables become users' rows and arrays here.
import { millisFromMicros } from "../../../plan/values/calendar.js";
import { fromCell } from "../../../plan/values/convert.js";
import type { Table } from "../table.js";
import { cellAt, sliceVector, type Vector } from "../vector/vector.js";

type Row = Record<string, unknown>;

function valuesOf(vector: Vector): unknown[] {
  const { type, values, valid, pool } = vector;
  const result = new Array<unknown>(values.length);
  if (type.kind === "int" || type.kind === "double") {
    for (let row = 0; row < values.length; row++) result[row] = valid === null || valid[row] ? values[row] : null;
  } else if (type.kind === "string" && pool !== null) {
    for (let row = 0; row < values.length; row++) result[row] = valid === null || valid[row] ? pool[values[row]] : null;
  } else if (type.kind === "timestamp" && pool === null) {
    for (let row = 0; row < values.length; row++)
      result[row] = valid === null || valid[row] ? new Date(millisFromMicros(values[row])) : null;
  } else {
    for (let row = 0; row < values.length; row++) result[row] = fromCell(cellAt(vector, row), type);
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

export function columnsOf({ fields, vectors }: Table): Record<string, unknown[]> {
  return Object.fromEntries(fields.map(({ name }, index) => [name, valuesOf(vectors[index])]));
}
