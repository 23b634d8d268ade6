// Conditions that a statement tests once, before any row. Each fails it where its result would be wrong without a word.
import { BOOLEAN } from "../../plan/types.js";
import type { CatalogColumn } from "../remote/database.js";
import { invalidSql } from "../sql/conversions.js";
import type { Dialect } from "../sql/dialect.js";
import { choose } from "../sql/text.js";

/**
 * The types that a cast would round or shift without an error, had the column changed to another. Those of one list are
 * read alike.
 */
const READ_ALIKE = [
  ["int2", "int4", "int8"],
  ["numeric"],
  ["float4"],
  ["float8"],
  ["date"],
  ["timestamp"],
  ["timestamptz"],
];

export const typesReadLike = (type: string | null): string[] | undefined =>
  READ_ALIKE.find((types) => types.includes(type as string));

const typeNamed = (name: string): string => `'pg_catalog.${name}'::regtype`;

/** A table of one row, whose `scales` maps each domain over `numeric` among `types` to its scale. */
const domainScales = (types: readonly string[]): string => `LATERAL (WITH RECURSIVE bases(domain, base, modifier) AS (
  SELECT t.oid, t.typbasetype, t.typtypmod FROM pg_catalog.pg_type AS t WHERE t.oid = ANY(ARRAY[${types.join(", ")}]::oid[])
  UNION ALL
  SELECT b.domain, t.typbasetype, t.typtypmod FROM bases AS b JOIN pg_catalog.pg_type AS t ON t.oid = b.base)
SELECT jsonb_object_agg(b.domain, ${choose("b.modifier < 0", "1000", "((b.modifier - 4) << 21) >> 21")}) AS scales
FROM bases AS b WHERE b.base = ${typeNamed("numeric")}) AS domains`;

/**
 * Whether a number's type keeps more than `scale` places. No function tells an expression's scale, but
 * `json_populate_record` rounds to it, so a 4 in the next place shows. A domain might refuse that value, and is looked up.
 */
function hasMorePlaces(number: string, scale: number): string {
  const rounded = `to_json(json_populate_record(ROW(${number}), '{"f1": 4e-${scale + 1}}'))->>'f1'`;
  const ofDomain = `domains.scales->>pg_typeof(${number})::oid::text`;
  return choose(
    `pg_typeof(${number}) = ${typeNamed("numeric")}`,
    `(${rounded})::numeric <> 0`,
    `(${ofDomain})::int > ${scale}`,
  );
}

/**
 * A frame can outlive a migration. A join on FALSE gives the columns' types, and reads no row. `OFFSET 0` keeps the
 * server from folding a statement's constants into the tests, which would lose their scale.
 */
export function typeGuards(from: string, columns: readonly CatalogColumn[], dialect: Dialect): string[] {
  const numberTypes: string[] = [];
  const cases = columns.flatMap(({ name, type, storedTypes, storedScale }) => {
    if (!storedTypes) return [];
    const column = `opened.${dialect.identifier(name)}`;
    const value = type.kind === "list" ? `${column}[1]` : column;
    // Beside a null, a domain becomes its plain type.
    const isOther = `pg_typeof(coalesce(${value}, NULL)) NOT IN (${storedTypes.map(typeNamed).join(", ")})`;
    if (storedScale !== undefined) numberTypes.push(`pg_typeof(${value})`);
    const hasChanged = storedScale === undefined ? isOther : choose(isOther, "TRUE", hasMorePlaces(value, storedScale));
    const problem = `column ${JSON.stringify(name)} has changed its type, so open the frame again. Its type is now`;
    return [hasChanged, invalidSql(problem, `pg_typeof(${column})`, BOOLEAN, dialect)];
  });
  if (cases.length === 0) return [];
  // Only these columns, since the role may have no right to read the others.
  const names = columns.map(({ name }) => dialect.identifier(name));
  const opened = `(SELECT) AS one LEFT JOIN (SELECT ${names.join(", ")} FROM ${from} AS source OFFSET 0) AS opened ON FALSE`;
  const tables = numberTypes.length > 0 ? `${opened}, ${domainScales(numberTypes)}` : opened;
  return [`(SELECT ${choose(...cases, "TRUE")} FROM ${tables})`];
}

/** Without this setting, the server reads a null in an array of texts as the text NULL. */
export function arrayNullsGuard(dialect: Dialect): string {
  const setting = "current_setting('array_nulls')";
  const problem = "a frame from memory has nulls, which need the setting array_nulls. It is";
  return `(SELECT ${choose(`${setting} = 'on'`, "TRUE", invalidSql(problem, setting, BOOLEAN, dialect))})`;
}
