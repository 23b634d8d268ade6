// The types of JavaScript values that come with no schema.
import { describeValue } from "../errors.js";
import { isDate, isInstance, isTypedArray } from "../realms.js";
import {
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  INT,
  listOf,
  NULL,
  objectOf,
  STRING,
  TIMESTAMP,
  typeName,
} from "../types.js";

/** Undefined if only an `object` column holds the value. */
export function typeOfValue(value: unknown): DataType | undefined {
  if (value === null || value === undefined) return NULL;
  if (typeof value === "number") return Number.isSafeInteger(value) ? INT : DOUBLE;
  if (typeof value === "string") return STRING;
  if (typeof value === "boolean") return BOOLEAN;
  if (typeof value === "bigint") return BIGINT;
  if (isDate(value)) return TIMESTAMP;
  return Array.isArray(value) ? typeOfList(value) : undefined;
}

function typeOfList(items: readonly unknown[]): DataType | undefined {
  let element: DataType | undefined = NULL;
  for (const item of items) {
    if (item === null || item === undefined || Array.isArray(item)) return undefined;
    element = widenInferred(element, typeOfValue(item));
    if (!element) return undefined;
  }
  return listOf(element);
}

/** The inferred type that holds the values of both, if there is one. */
function widenInferred(a: DataType | undefined, b: DataType | undefined): DataType | undefined {
  if (a === b || !a || !b) return a && b;
  if (a.kind === "null" || b.kind === "null") return a.kind === "null" ? b : a;
  if (a.kind === "list" && b.kind === "list") {
    const element = widenInferred(a.element, b.element);
    return element && listOf(element);
  }
  const other = a.kind === "int" ? b : b.kind === "int" ? a : undefined;
  return other?.kind === "double" || other?.kind === "bigint" ? other : undefined;
}

/** A value that has no type of its own, in words. */
function describeCarried(value: unknown): string {
  if (Array.isArray(value)) return "an array that holds objects, arrays, nulls or mixed kinds";
  if (isTypedArray(value)) return "a buffer or typed array";
  if (typeof value !== "object" || value === null) return describeValue(value);
  const className = isInstance(value) && value.constructor?.name;
  return className ? `an instance of ${className}` : "a nested object";
}

/** The type that holds all the values, which is `object` if no other does. `locate` names a value's place. */
export function inferType(values: ArrayLike<unknown>, locate: (index: number) => string): DataType {
  let type = NULL;
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    const own = typeOfValue(value);
    if (own === type) continue;
    const wider = widenInferred(type, own);
    if (!wider) {
      const what = own ? `${describeValue(value)}, but earlier rows are ${typeName(type)}` : describeCarried(value);
      return objectOf(`${locate(index)} is ${what}`, Array.from(values));
    }
    type = wider;
  }
  return type;
}
