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

/**
 * Whether a number's type keeps more than `scale` places. No function tells an expression's scale, but
 * `json_populate_record` rounds a value to it. A domain might refuse that value, so its scale is looked up.
 */
function hasMorePlaces(number: string, scale: number): string {
  const rounded = `(SELECT to_json(json_populate_record(probe, '{"x": 4e-${scale + 1}}'))->>'x' FROM (SELECT ${number} AS x) AS probe)`;
  const numeric = "'pg_catalog.numeric'::regtype";
  const finerDomain = `EXISTS (SELECT FROM pg_catalog.pg_type WHERE oid = pg_typeof(${number}) AND typbasetype = ${numeric}
    AND (typtypmod < 0 OR ((typtypmod - 4) << 21) >> 21 > ${scale}))`;
  return choose(`pg_typeof(${number}) = ${numeric}`, `${rounded}::numeric <> 0`, finerDomain);
}

/** `type` is the plain type under any array and domain. `scale` is given if the reading relies on it. */
export function changeTest(type: string | null, isArray: boolean, scale?: number): CatalogColumn["hasChanged"] {
  const expected = READ_ALIKE.find((types) => types.includes(type as string));
  if (!expected) return undefined;
  return (column) => {
    const value = isArray ? `${column}[1]` : column;
    // Beside a null, a domain becomes its plain type.
    const plain = `pg_typeof(coalesce(${value}, NULL))`;
    const isOther = `${plain} NOT IN (${expected.map((name) => `'pg_catalog.${name}'::regtype`).join(", ")})`;
    return scale === undefined ? isOther : choose(isOther, "TRUE", hasMorePlaces(value, scale));
  };
}

/**
 * A frame can outlive a migration. A join on FALSE gives the columns' types, and reads no row. `OFFSET 0` keeps the
 * server from folding a statement's constants into the tests, which would lose their scale.
 */
export function typeGuards(from: string, columns: readonly CatalogColumn[], dialect: Dialect): string[] {
  const cases = columns.flatMap(({ name, hasChanged }) => {
    if (!hasChanged) return [];
    const column = `opened.${dialect.identifier(name)}`;
    const problem = `column ${JSON.stringify(name)} has changed its type, so open the frame again. Its type is now`;
    return [hasChanged(column), invalidSql(problem, `pg_typeof(${column})`, BOOLEAN, dialect)];
  });
  // Only these columns, since the role may have no right to read the others.
  const names = columns.map(({ name }) => dialect.identifier(name));
  const opened = `(SELECT ${names.join(", ")} FROM ${from} AS source OFFSET 0) AS opened`;
  return cases.length > 0
    ? [`(SELECT ${choose(...cases, "TRUE")} FROM (SELECT) AS one LEFT JOIN ${opened} ON FALSE)`]
    : [];
}

/** Without this setting, the server reads a null in an array of texts as the text NULL. */
export function arrayNullsGuard(dialect: Dialect): string {
  const setting = "current_setting('array_nulls')";
  const problem = "a frame from memory has nulls, which need the setting array_nulls. It is";
  return `(SELECT ${choose(`${setting} = 'on'`, "TRUE", invalidSql(problem, setting, BOOLEAN, dialect))})`;
}
