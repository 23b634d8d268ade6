import { fail } from "../../plan/errors.js";
import { parseColumnWord, parseSchema } from "../../plan/types.js";
import { type Declarations, tableFromColumns, tableFromRows } from "../engine/rows/from-values.js";
import type { Table } from "../engine/table.js";
import { optionsOf } from "./arguments.js";
import { type DataFrame, frameOf } from "./data-frame.js";
import { planOfTable } from "./runnable-frame.js";
import type { ConstSchema, RowOf, Schema, UntypedRow } from "./types/schema.js";
import type {
  IfConcrete,
  IfIrregular,
  IfRegular,
  MergedRow,
  RowOfColumns,
  SchemaRow,
  TypesRow,
  TypesRowOfAny,
} from "./types/sources.js";

type NoSchema = { readonly schema?: undefined; readonly types?: undefined };
/** For the last signature, which is the only one that the compiler reports on. */
type AnyOptions = { readonly schema: ConstSchema | undefined } | { readonly types: ConstSchema | undefined };
type Columns = { readonly [name: string]: ArrayLike<unknown> };

function declarationsIn(options: unknown, place: string): Declarations {
  const given = optionsOf(options, ["schema", "types"], place);
  const [schema, types] = [given.schema, given.types].map((words) =>
    words === undefined ? undefined : parseSchema(words, parseColumnWord),
  );
  if (schema && types)
    fail(
      "INVALID_ARGUMENT",
      `${place} takes schema or types, not both. A schema lists every column to keep, and types only some.`,
    );
  return { schema, types };
}

function frameOfTable(table: Table, label: string, { schema }: Declarations): DataFrame<unknown> {
  const otherNames = table.rowCount === 0 ? "open" : "undeclared";
  return frameOf(planOfTable(table, label, schema ? undefined : otherNames));
}

/**
 * A frame of a copy of these objects, with each column's type taken from its values.
 *
 * @example
 * ```ts
 * const df = fromRows([{ store: "A", sales: 10 }, { store: "B", sales: 12.5 }]);
 * ```
 */
export function fromRows<Row extends object>(rows: Iterable<Row> & IfRegular<Row>, options?: NoSchema): DataFrame<Row>;
/**
 * A frame of a copy of these objects, where a missing or undefined value is null.
 *
 * @example
 * ```ts
 * const df = fromRows([{ store: "A", tip: 2 }, { store: "B" }]);
 * ```
 */
export function fromRows<Row extends object>(
  rows: Iterable<Row> & IfIrregular<Row>,
  options?: NoSchema,
): DataFrame<MergedRow<Row>>;
/**
 * A frame of the columns that `schema` names, copied from these objects and checked against it.
 *
 * @example
 * ```ts
 * const df = fromRows([{ price: 19.99 }], { schema: { price: "decimal(9,2)" } });
 * ```
 */
export function fromRows<const S extends Schema, Row extends object = object>(
  rows: Iterable<Row> & IfConcrete<Row>,
  options: { readonly schema: S },
): DataFrame<SchemaRow<MergedRow<Row>, S>>;
/**
 * A frame of the columns that `schema` names, for rows whose type is a type parameter.
 *
 * @example
 * ```ts
 * const prices = <R extends object>(rows: R[]) => fromRows(rows, { schema: { price: "decimal(9,2)" } });
 * ```
 */
export function fromRows<const S extends Schema>(
  rows: Iterable<object>,
  options: { readonly schema: S },
): DataFrame<RowOf<S>>;
/**
 * A frame of a copy of these objects, where `types` declares some columns and the others are inferred.
 *
 * @example
 * ```ts
 * const df = fromRows([{ store: "A", day: "2024-01-31" }], { types: { day: "date", tip: "double?" } });
 * ```
 */
export function fromRows<Row extends object, const T extends Schema = Schema>(
  rows: Iterable<Row>,
  options: { readonly types: T; readonly schema?: undefined },
): DataFrame<TypesRowOfAny<Row, T>>;
/**
 * A frame of a copy of these objects, with options that only the running program knows.
 *
 * @example
 * ```ts
 * const load = (rows: object[], schema?: Schema) => fromRows(rows, { schema });
 * ```
 */
export function fromRows(rows: Iterable<object>, options: AnyOptions): DataFrame<UntypedRow>;
export function fromRows(rows: Iterable<object>, options?: unknown): DataFrame<unknown> {
  const declared = declarationsIn(options, "fromRows()");
  return frameOfTable(tableFromRows(rows, declared), "rows", declared);
}

/**
 * A frame of a copy of these arrays or typed arrays, with each column's type taken from its values.
 *
 * @example
 * ```ts
 * const df = fromColumns({ store: ["A", "B"], sales: new Float64Array([10, 12.5]) });
 * ```
 */
export function fromColumns<C extends Record<keyof C, ArrayLike<unknown>>>(
  columns: C,
  options?: NoSchema,
): DataFrame<RowOfColumns<C>>;
/**
 * A frame of the columns that `schema` names, copied from these arrays and checked against it.
 *
 * @example
 * ```ts
 * const df = fromColumns({ day: [new Date("2024-01-31")] }, { schema: { day: "date" } });
 * ```
 */
export function fromColumns<const S extends Schema, C extends object = object>(
  columns: C & IfConcrete<C>,
  options: { readonly schema: S },
): DataFrame<SchemaRow<MergedRow<RowOfColumns<C>>, S>>;
/**
 * A frame of the columns that `schema` names, for arrays whose type is a type parameter.
 *
 * @example
 * ```ts
 * const days = <C extends object>(columns: C) => fromColumns(columns, { schema: { day: "date" } });
 * ```
 */
export function fromColumns<const S extends Schema>(
  columns: object,
  options: { readonly schema: S },
): DataFrame<RowOf<S>>;
/**
 * A frame of a copy of these arrays, where `types` declares some columns and the others are inferred.
 *
 * @example
 * ```ts
 * const df = fromColumns({ store: ["A"], day: ["2024-01-31"] }, { types: { day: "date" } });
 * ```
 */
export function fromColumns<C extends Partial<Record<keyof C, ArrayLike<unknown>>>, const T extends Schema = Schema>(
  columns: C,
  options: { readonly types: T; readonly schema?: undefined },
): DataFrame<TypesRow<RowOfColumns<C>, T>>;
/**
 * A frame of a copy of these arrays, with options that only the running program knows.
 *
 * @example
 * ```ts
 * const load = (columns: Record<string, number[]>, schema?: Schema) => fromColumns(columns, { schema });
 * ```
 */
export function fromColumns(columns: Partial<Columns>, options: AnyOptions): DataFrame<UntypedRow>;
export function fromColumns(columns: object, options?: unknown): DataFrame<unknown> {
  const declared = declarationsIn(options, "fromColumns()");
  return frameOfTable(tableFromColumns(columns as Columns, declared), "columns", declared);
}
