import { describeValue, fail } from "./errors.js";
import { didYouMean } from "./suggest.js";

const PLAIN_KINDS = ["int", "bigint", "double", "string", "boolean", "date", "timestamp"] as const;
export const MAX_PRECISION = 38;

export interface DecimalType {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

/** What no other type holds. Its values are carried by reference, and never compared. */
export interface ObjectType {
  readonly kind: "object";
  /** Completes "It is an object because …". */
  readonly reason: string;
  /**
   * Between them, these give every value that the column can hold, from which `getField` takes its type. One gives
   * undefined if its values exist only once the query runs.
   */
  readonly origins: readonly (() => readonly unknown[] | undefined)[];
}

export type DataType =
  | { readonly kind: (typeof PLAIN_KINDS)[number] }
  | DecimalType
  | ObjectType
  /** Elements are never null. */
  | { readonly kind: "list"; readonly element: DataType }
  /** `lit(null)`, or an untyped column with no value. It converts to any type, and is stored in files as a string. */
  | { readonly kind: "null" }
  /** A file's column that cannot be read: an error only once a query uses it. */
  | { readonly kind: "unsupported"; readonly description: string };

export interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

export interface Field extends Typed {
  readonly name: string;
}

export const INT: DataType = { kind: "int" };
export const BIGINT: DataType = { kind: "bigint" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const NULL: DataType = { kind: "null" };

export const decimal = (precision: number, scale: number): DecimalType => ({ kind: "decimal", precision, scale });
export const listOf = (element: DataType): DataType => ({ kind: "list", element });

export const objectOf = (reason: string, values?: readonly unknown[]): ObjectType => ({
  kind: "object",
  reason,
  origins: [() => values],
});

export const isExactNumber = ({ kind }: DataType): boolean => kind === "int" || kind === "bigint" || kind === "decimal";
export const isNumeric = (type: DataType): boolean => type.kind === "double" || isExactNumber(type);
export const isTemporal = ({ kind }: DataType): boolean => kind === "date" || kind === "timestamp";
export const scaleOf = (type: DataType): number => (type.kind === "decimal" ? type.scale : 0);
/** Two object types may differ in their fields. */
export const sameType = (a: DataType, b: DataType): boolean =>
  a === b || (a.kind !== "object" && typeName(a) === typeName(b));

export function typeName(type: DataType): string {
  if (type.kind === "decimal") return `decimal(${type.precision},${type.scale})`;
  if (type.kind === "list") return `${typeName(type.element)}[]`;
  return type.kind === "unsupported" ? `unsupported(${type.description})` : type.kind;
}

/** The type that files and other engines use, which have no type for "only nulls". */
export function storableType(type: DataType): DataType {
  if (type.kind === "list") return listOf(storableType(type.element));
  return type.kind === "null" ? STRING : type;
}

export const schemaWord = ({ type, nullable }: Typed): string => typeName(storableType(type)) + (nullable ? "?" : "");

/** Reads a word such as `"int?"`, `"decimal(9,2)"` or `"string[]"`. `place` says where the user wrote it. */
export function parseSchemaWord(word: unknown, place: string): Typed {
  const [, name = "", list, optional] = (typeof word === "string" && /^(.*?)(\[\])?(\?)?$/s.exec(word)) || [];
  const element = parseTypeName(name, word, place);
  return { type: list ? listOf(element) : element, nullable: optional !== undefined };
}

/** As `parseSchemaWord`, for JavaScript's own values, which may also be `"object"`. */
export function parseColumnWord(word: unknown, place: string): Typed {
  if (word !== "object" && word !== "object?") return parseSchemaWord(word, place);
  return { type: objectOf("it is declared as one"), nullable: word === "object?" };
}

/** What JavaScript and PySpark call our types. */
const OTHER_TYPE_NAMES = new Map(
  Object.entries({
    double: ["number", "float", "real"],
    bigint: ["long"],
    int: ["integer", "short", "smallint", "byte", "tinyint"],
    string: ["str", "text", "varchar"],
    boolean: ["bool"],
    timestamp: ["datetime", "timestamp_ntz", "timestamp_ltz"],
  }).flatMap(([ours, theirs]) => theirs.map((name) => [name, ours] as const)),
);

function parseTypeName(name: string, word: unknown, place: string): DataType {
  const kind = PLAIN_KINDS.find((plain) => plain === name);
  if (kind) return { kind };
  if (name === "object") {
    const advice =
      word === "object[]" || word === "object[]?"
        ? 'An array of objects is an "object" too.'
        : "Only the columns of JavaScript rows can have it.";
    fail("INVALID_SCHEMA", `The type ${describeValue(word)} cannot stand ${place}. ${advice}`);
  }
  const digits = /^decimal\( *(\d+) *, *(\d+) *\)$/.exec(name);
  if (!digits) {
    const hint = didYouMean(OTHER_TYPE_NAMES.get(name.toLowerCase()) ?? name, PLAIN_KINDS);
    const known = `${PLAIN_KINDS.join(", ")}, decimal(p,s)`;
    fail(
      "INVALID_SCHEMA",
      `Unknown type ${describeValue(word)} ${place}.${hint} Types: ${known}; add ? to allow null.`,
    );
  }
  const type = decimal(Number(digits[1]), Number(digits[2]));
  if (type.precision < 1 || type.precision > MAX_PRECISION || type.scale > type.precision) {
    fail("INVALID_SCHEMA", `${name} ${place} needs a precision from 1 to ${MAX_PRECISION} and a scale no larger.`);
  }
  return type;
}

/** Reads a user's `{ column: word }` object. */
export function parseSchema(schema: unknown, parseWord = parseSchemaWord): Field[] {
  if (typeof schema !== "object" || schema === null || Array.isArray(schema)) {
    fail("INVALID_SCHEMA", `A schema is an object such as { store: "string" }, not ${describeValue(schema)}.`);
  }
  return Object.entries(schema).map(([name, word]) => ({
    name,
    ...parseWord(word, `for column ${JSON.stringify(name)}`),
  }));
}
