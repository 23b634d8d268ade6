// PostgreSQL's types as Mullion's: how a column of each is read, and how a comparison still reaches its index.
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  INT,
  listOf,
  MAX_PRECISION,
  STRING,
  TIMESTAMP,
} from "../../plan/types.js";
import { compareCells, type Exact } from "../../plan/values/cell.js";
import type { CatalogColumn } from "../remote/database.js";
import { allHold, comparing, leastPassing, neverSql } from "../sql/comparisons.js";
import { declaredAs, invalidSql, loosely } from "../sql/conversions.js";
import type { Dialect } from "../sql/dialect.js";
import { arrayText } from "../sql/literals.js";
import { shortestText } from "../sql/postgres-text.js";
import { JSON_OBJECT, STORED_JSON } from "../sql/scalars/json.js";
import { asText } from "../sql/standard/flavour.js";
import type { Comparison, Stored } from "../sql/stored.js";
import { castAs, choose } from "../sql/text.js";
import { acrossUtc, eachElement, instantText } from "../sql/timestamp-columns.js";
import { typesReadLike } from "./guards.js";

/** What the catalog says of a column. */
export interface ColumnFacts {
  readonly name: string;
  readonly isRequired: boolean;
  /** Its type as SQL spells it. */
  readonly declared: string;
  /** The name of the plain type under any arrays and domains, if PostgreSQL itself defines it, or "enum". */
  readonly type: string | null;
  readonly modifier: number;
  readonly dimensions: number;
  readonly isDomain: boolean;
  readonly labels: readonly string[];
  /** Null if it is not known, or takes different texts for equal. */
  readonly collation: string | null;
  readonly isByCodePoint: boolean | null;
  readonly indexCollations: readonly string[];
}

/** Spark's type for a `numeric` that states none. */
const ANY_NUMBER = decimal(MAX_PRECISION, 18);
const C = '"C"';

const TYPES = new Map<string | null, DataType>([
  ["bool", BOOLEAN],
  ["int2", INT],
  ["int4", INT],
  ["int8", BIGINT],
  ["float4", DOUBLE],
  ["float8", DOUBLE],
  ["numeric", ANY_NUMBER],
  ["date", DATE],
  ["timestamp", TIMESTAMP],
  ["timestamptz", TIMESTAMP],
  ["json", JSON_OBJECT],
  ["jsonb", JSON_OBJECT],
  ...["text", "varchar", "bpchar", "name", "char", "citext", "uuid", "enum"].map((name) => [name, STRING] as const),
]);

function plainTypeOf({ type, modifier }: ColumnFacts): DataType | undefined {
  // The scale is the modifier's low 11 bits, with a sign.
  const [precision, scale] = [(modifier - 4) >> 16, ((modifier - 4) << 21) >> 21];
  const digits = Math.max(precision - Math.min(scale, 0), scale);
  return type === "numeric" && modifier >= 0 && digits <= MAX_PRECISION
    ? decimal(digits, Math.max(scale, 0))
    : TYPES.get(type);
}

/** `stored` against constants in its own type, or in the one that the server infers. */
function against(
  stored: string,
  fn: Comparison["fn"],
  texts: readonly string[],
  dialect: Dialect,
  type?: string,
): string {
  const bind = dialect.bind as NonNullable<Dialect["bind"]>;
  if (texts.length === 0) return neverSql(stored);
  if (texts.length === 1) return comparing(stored, fn, [bind(texts[0], type)]);
  return `(${stored} = ANY(${bind(arrayText(texts), type && `${type}[]`)}))`;
}

const instants = (dialect: Dialect): Stored => ({
  read: acrossUtc,
  write: acrossUtc,
  keeps: "order",
  family: "timestamptz",
  test: (stored, { fn, cells }) => against(stored, fn, (cells as Exact[]).map(instantText), dialect, "TIMESTAMPTZ"),
});

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;
const LAST_UUID = 2n ** 128n - 1n;
const uuidText = (bits: bigint): string =>
  bits
    .toString(16)
    .padStart(32, "0")
    .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");

/** Its text has the order of its bits. */
const uuids = (dialect: Dialect): Stored => ({
  read: asText,
  write: (text) => castAs(choose(`${text} COLLATE ${C} ~ '${UUID.source}'`, text), "UUID"),
  keeps: "order",
  family: "uuid",
  test: (stored, { fn, cells }) => {
    const valid = (cells as string[]).filter((text) => UUID.test(text));
    if (fn === "isIn" || valid.length > 0) return against(stored, fn, valid, dialect, "UUID");
    // Any other text lies between two uuids.
    const next = leastPassing(0n, LAST_UUID, (bits) => compareCells(uuidText(bits), cells[0]) > 0);
    const isBelow = fn === "lt" || fn === "le";
    if (next > LAST_UUID) return against(stored, isBelow ? "le" : "gt", [uuidText(LAST_UUID)], dialect, "UUID");
    return against(stored, isBelow ? "lt" : "ge", [uuidText(next)], dialect, "UUID");
  },
});

/** Text that was no label when the table was opened may be one by now, so it is compared as text. */
const labels = (facts: ColumnFacts, dialect: Dialect): Stored => ({
  read: asText,
  keeps: "equality",
  test: (stored, { fn, cells }, converted) =>
    fn === "isIn" && !facts.isDomain && cells.every((cell) => facts.labels.includes(cell as string))
      ? against(stored, fn, cells as string[], dialect)
      : converted(),
});

/** Text whose own equality ignores case, accents or padding. It finds the candidates, and the exact test then decides. */
const looseTexts = ({ type, isDomain }: ColumnFacts, dialect: Dialect): Stored => ({
  read: (stored) => `(${asText(stored)} COLLATE ${C})`,
  keeps: "nothing",
  test: (stored, { fn, cells }, converted) =>
    fn === "isIn" && !(isDomain && type === "citext")
      ? allHold([against(stored, fn, cells as string[], dialect), converted()])
      : converted(),
});

/** An index serves only a test in its own collation. Every collation here takes only the same text for equal. */
function texts({ collation, isByCodePoint, indexCollations }: ColumnFacts, dialect: Dialect): Stored {
  const indexed = indexCollations.includes(C) && !indexCollations.includes(collation as string) ? C : collation;
  const isInOrder = Boolean(isByCodePoint) && indexed === collation;
  return {
    read: asText,
    write: (text) => `${text} COLLATE ${indexed}`,
    keeps: isInOrder ? "order" : "equality",
    family: indexed === collation ? `text ${collation}` : undefined,
    test: (stored, { fn, cells }, converted) => {
      const column = indexed === collation ? stored : `${stored} COLLATE ${C}`;
      return fn === "isIn" || isInOrder ? against(column, fn, cells as string[], dialect, "TEXT") : converted();
    },
  };
}

/** A `real` is the double that it prints as, 0.1 and not 0.10000000149, which is also what `pg` gives. */
const reals = (dialect: Dialect): Stored => ({
  read: (stored) => castAs(shortestText(stored, "FLOAT4"), "FLOAT8"),
  keeps: "equality",
  test: (stored, comparison, converted) => {
    if (comparison.cells.length === 0 || comparison.cells.some(Number.isNaN)) return converted();
    const nearest = (cell: Exact): string => castAs(dialect.string(`${Math.fround(cell as number)}`), "FLOAT4");
    return allHold([loosely(stored, comparison, nearest), converted()]);
  },
});

function storedPlain(facts: ColumnFacts, from: DataType, to: DataType, dialect: Dialect): Stored | undefined {
  const { type, name } = facts;
  if (from.kind === "object") return STORED_JSON;
  if (type === "timestamptz") return instants(dialect);
  if (type === "uuid") return uuids(dialect);
  if (type === "enum") return labels(facts, dialect);
  if (type === "float4") return reals(dialect);
  if (from.kind !== "string") return declaredAs(name, from === ANY_NUMBER ? undefined : from, to, dialect);
  return (facts.collation && (type === "text" || type === "varchar") ? texts : looseTexts)(facts, dialect);
}

/** A list has one dimension, starts at 1 and holds no null. */
function storedList(
  { name, isDomain }: ColumnFacts,
  element: Stored | undefined,
  to: DataType,
  dialect: Dialect,
): Stored {
  const read = (list: string): string => {
    const invalid = invalidSql(
      `column ${JSON.stringify(name)} has an array with a null or several dimensions`,
      list,
      to,
      dialect,
    );
    const items = castAs(eachElement(list, element?.read ?? ((item) => item)), dialect.type(to));
    // A domain may refuse the null that is searched for.
    const hasNull = `array_position(${isDomain ? items : list}, NULL) IS NOT NULL`;
    return choose(`array_ndims(${list}) > 1`, invalid, hasNull, invalid, items);
  };
  return { read, keeps: "nothing" };
}

export function catalogColumn(facts: ColumnFacts): CatalogColumn {
  const { name, dimensions, declared, isRequired } = facts;
  const plain = plainTypeOf(facts);
  const field = { name, nullable: !isRequired };
  if (!plain || dimensions > (plain.kind === "object" ? 0 : 1)) {
    const description = `a PostgreSQL ${declared}, which only sql() can cast to another type`;
    return { ...field, type: { kind: "unsupported", description }, storedAs: () => undefined };
  }
  return {
    ...field,
    type: dimensions > 0 ? listOf(plain) : plain,
    storedTypes: typesReadLike(facts.type),
    storedScale: plain.kind === "decimal" && plain !== ANY_NUMBER ? plain.scale : undefined,
    storedAs: (to, dialect) =>
      to.kind === "list"
        ? storedList(facts, storedPlain(facts, plain, to.element, dialect), to, dialect)
        : storedPlain(facts, plain, to, dialect),
  };
}
