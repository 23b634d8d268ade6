import { type Field, parseSchema } from "../../plan/types.js";
import { tableFromColumns, tableFromRows } from "../engine/rows/from-values.js";
import { optionsOf } from "./arguments.js";
import { type DataFrame, frameOf } from "./data-frame.js";
import { planOfTable } from "./runnable-frame.js";
import type { IfIrregular, IfRegular, MergedRow, RowOfColumns } from "./types/rows.js";
import type { RowOf, Schema } from "./types/schema.js";

type NoSchema = { readonly schema?: undefined };
type Columns = { readonly [name: string]: ArrayLike<unknown> };

function schemaIn(options: unknown, place: string): Field[] | undefined {
  const { schema } = optionsOf(options, ["schema"], place);
  return schema === undefined ? undefined : parseSchema(schema);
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
export function fromRows<const S extends Schema>(
  rows: Iterable<object>,
  options: { readonly schema: S },
): DataFrame<RowOf<S>>;
export function fromRows(rows: Iterable<object>, options?: unknown): DataFrame<unknown> {
  return frameOf(planOfTable(tableFromRows(rows, schemaIn(options, "fromRows()")), "rows"));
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
export function fromColumns<const S extends Schema>(
  columns: object,
  options: { readonly schema: S },
): DataFrame<RowOf<S>>;
export function fromColumns(columns: object, options?: unknown): DataFrame<unknown> {
  return frameOf(planOfTable(tableFromColumns(columns as Columns, schemaIn(options, "fromColumns()")), "columns"));
}
