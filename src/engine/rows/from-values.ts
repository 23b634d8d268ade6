// Users' rows and arrays become tables here. Everything is copied, so later changes to the input do not show.
import { describeValue, fail } from "../../../plan/errors.js";
import { didYouMean, listNames } from "../../../plan/suggest.js";
import { type DataType, DOUBLE, type Field, INT, NULL, schemaWord, type Typed, typeName } from "../../../plan/types.js";
import { toCell, typeOfValue, widenInferred } from "../../../plan/values/convert.js";
import type { Table } from "../table.js";
import { buildVector } from "../vector/build.js";
import { floats } from "../vector/memory.js";
import type { Vector } from "../vector/vector.js";

const located = (name: string, row: number): string => `Column ${JSON.stringify(name)}, row ${row} (from 0)`;

function inferType(name: string, values: ArrayLike<unknown>): DataType {
  let type = NULL;
  for (let row = 0; row < values.length; row++) {
    const own = typeOfValue(values[row]);
    if (own === type) continue;
    const problem = own
      ? `but earlier rows are ${typeName(type)}. Give the column one type`
      : "which no column type holds";
    type =
      widenInferred(type, own) ??
      fail("INVALID_VALUE", `${located(name, row)} is ${describeValue(values[row])}, ${problem}.`);
  }
  return type;
}

function adviceFor(value: unknown, { type, nullable }: Typed): string {
  if (value === null || value === undefined) return `Write "${schemaWord({ type, nullable: true })}" to allow null.`;
  if (value instanceof Date && type.kind === "date")
    return 'A date is a Date at UTC midnight in the years 1 to 9999; else use "timestamp".';
  if (value instanceof Date && type.kind === "timestamp") return "Years run from 1 to 9999.";
  if (typeof value === "number" && type.kind === "int")
    return `Use "double${nullable ? "?" : ""}", or "bigint" with bigint values.`;
  return typeof value === "string"
    ? 'Read it as "string" and convert it with cast().'
    : "Change the value or the schema.";
}

/** `locate` names a row for a message. */
function vectorFromValues(typed: Typed, values: ArrayLike<unknown>, locate: (row: number) => string): Vector {
  return buildVector(typed.type, values.length, (row) => {
    const value = values[row];
    const cell = toCell(value, typed.type);
    if (cell !== undefined && (cell !== null || typed.nullable)) return cell;
    const problem = `${locate(row)} is ${describeValue(value ?? null)}, which is not a valid ${typeName(typed.type)}.`;
    return fail("INVALID_VALUE", `${problem} ${adviceFor(value, typed)}`);
  });
}

/** The common case in one pass: a number in every row. */
function plainNumbers(values: ArrayLike<unknown>, wanted: DataType | undefined): Vector | undefined {
  if (typeof values[0] !== "number" || (wanted && wanted.kind !== "int" && wanted.kind !== "double")) return undefined;
  const copy = floats(values.length);
  let whole = wanted?.kind !== "double";
  let negativeZero = false;
  for (let row = 0; row < copy.length; row++) {
    const value = values[row];
    if (typeof value !== "number") return undefined;
    if (whole && !Number.isSafeInteger(value)) whole = false;
    if (Object.is(value, -0)) negativeZero = true;
    copy[row] = value;
  }
  if (whole ? negativeZero : wanted?.kind === "int") return undefined;
  return { type: whole ? INT : DOUBLE, values: copy, valid: null, pool: null };
}

function toTable(
  names: readonly string[],
  schema: readonly Field[] | undefined,
  rowCount: number,
  valuesOf: (name: string) => ArrayLike<unknown>,
): Table {
  const vectors = names.map((name, index) => {
    const values = valuesOf(name);
    const declared = schema?.[index];
    return (
      plainNumbers(values, declared?.type) ??
      vectorFromValues(declared ?? { type: inferType(name, values), nullable: true }, values, (row) =>
        located(name, row),
      )
    );
  });
  const fields =
    schema ?? vectors.map(({ type, valid }, index) => ({ name: names[index], type, nullable: valid !== null }));
  return { fields, vectors, rowCount };
}

function checkRows(rows: readonly unknown[]): void {
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (typeof row !== "object" || row === null || Array.isArray(row)) {
      fail(
        "INVALID_VALUE",
        `Row ${index} (from 0) is ${describeValue(row)}. Each row must be an object such as { store: "A" }.`,
      );
    }
  }
}

/** A Map, a promise or a class with only getters would otherwise become a frame with no columns. */
function checkHasKeys(names: readonly string[], holder: object | undefined, subject: string): void {
  const prototype = holder && Object.getPrototypeOf(holder);
  if (names.length > 0 || !prototype || Object.getPrototypeOf(prototype) === null) return;
  const advice =
    holder instanceof Promise
      ? "Await it first."
      : "Pass a plain object: Object.fromEntries() makes one of a Map, and a schema names a row's getters.";
  fail("INVALID_VALUE", `${subject} is a ${prototype.constructor?.name}, which has no keys of its own. ${advice}`);
}

/** Says that a name is wrong before its missing values are blamed. */
function checkPresent(rows: readonly object[], { name, nullable }: Field): void {
  if (nullable || rows.length === 0 || rows.some((row) => name in row)) return;
  const keys = keysOf(rows);
  const problem = `Column ${JSON.stringify(name)} is missing from row 0 (from 0) and from all others.`;
  fail(
    "INVALID_VALUE",
    `${problem}${didYouMean(name, keys)} Keys: ${listNames(keys)}. Correct the schema, or add ? to its type to allow null.`,
  );
}

function keysOf(rows: readonly object[]): string[] {
  const names = new Set<string>();
  const previous: string[] = [];
  for (const row of rows) {
    let position = 0;
    // Rows mostly repeat the keys of the one before, which is cheaper to see than to look up.
    for (const key in row) {
      if (previous[position] !== key && Object.hasOwn(row, key)) {
        names.add(key);
        previous[position] = key;
      }
      position++;
    }
  }
  return [...names];
}

function pluck(rows: readonly Record<string, unknown>[], name: string): unknown[] {
  if (name in Object.prototype) return rows.map((row) => (Object.hasOwn(row, name) ? row[name] : null));
  const values = new Array<unknown>(rows.length);
  for (let index = 0; index < rows.length; index++) values[index] = rows[index][name];
  return values;
}

export function tableFromRows(input: Iterable<unknown>, schema?: readonly Field[]): Table {
  if (typeof input !== "object" || input === null || !(Symbol.iterator in input)) {
    fail("INVALID_ARGUMENT", `Rows must be an array of objects, but got ${describeValue(input)}.`);
  }
  const rows = Array.isArray(input) ? input : [...input];
  checkRows(rows);
  const names = schema?.map(({ name }) => name) ?? keysOf(rows);
  if (schema) for (const field of schema) checkPresent(rows, field);
  else checkHasKeys(names, rows[0], "Row 0 (from 0)");
  return toTable(names, schema, rows.length, (name) => pluck(rows, name));
}

export function tableFromColumns(columns: Record<string, unknown>, schema?: readonly Field[]): Table {
  if (typeof columns !== "object" || columns === null || Array.isArray(columns)) {
    fail("INVALID_ARGUMENT", `Columns must be an object such as { x: [1, 2] }, but got ${describeValue(columns)}.`);
  }
  const names = schema?.map(({ name }) => name) ?? Object.keys(columns);
  if (!schema) checkHasKeys(names, columns, "The argument of fromColumns()");
  const arrayOf = (name: string): ArrayLike<unknown> => {
    if (!Object.hasOwn(columns, name)) {
      fail(
        "UNKNOWN_COLUMN",
        `The schema's column ${JSON.stringify(name)} has no array.${didYouMean(name, Object.keys(columns))}`,
      );
    }
    const values = columns[name];
    if (Array.isArray(values) || (ArrayBuffer.isView(values) && "length" in values))
      return values as ArrayLike<unknown>;
    return fail(
      "INVALID_VALUE",
      `Column ${JSON.stringify(name)} must be an array or typed array, but got ${describeValue(values)}.`,
    );
  };
  const rowCount = names.length > 0 ? arrayOf(names[0]).length : 0;
  const uneven = names.find((name) => arrayOf(name).length !== rowCount);
  if (uneven !== undefined) {
    const lengths = `${JSON.stringify(uneven)} has ${arrayOf(uneven).length} values, but ${JSON.stringify(names[0])} has ${rowCount}`;
    fail("INVALID_VALUE", `Column ${lengths}. All columns need the same length.`);
  }
  return toTable(names, schema, rowCount, arrayOf);
}
