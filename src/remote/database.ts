// `table()` and `sql()` of an engine that has a database, and how a query then reads those frames.
import { fail } from "../../plan/errors.js";
import type { Plan, SourceRef } from "../../plan/logical.js";
import { type DataType, type Field, isNumeric, parseColumnWord, parseSchema } from "../../plan/types.js";
import { isRecord, optionsOf, textOf } from "../dsl/arguments.js";
import { refuseArgument } from "../dsl/handles.js";
import { frameOf } from "../dsl/internal.js";
import type { Engine } from "../engine/options.js";
import type { Dialect } from "../sql/dialect.js";
import type { Stored } from "../sql/stored.js";
import { TABLE_NAME, tableSql } from "../sql/table-names.js";
import type { Input, Place } from "../sql/transfer.js";
import { type Parameters, subquerySql, type Template, templateOf } from "./parameters.js";
import type { DatabaseEngine } from "./public-types.js";
import { checkSchema, reads, remotePlan, signalOf, storedField } from "./source.js";

export interface CatalogColumn extends Field {
  /** The database's types for which `storedAs` is right, if a query must check that the column still has one. */
  readonly storedTypes?: readonly string[];
  /** The most decimal places for which it is right. */
  readonly storedScale?: number;
  /** How to read it as `type`, with constants in the way of `dialect`. */
  storedAs(type: DataType, dialect: Dialect): Stored | undefined;
}

/** What an engine knows of its database. `Value` is a parameter as its driver takes it. */
export interface Catalog<Value> {
  readonly dialect: Dialect;
  /** `name` is quoted. */
  table(name: string, signal?: AbortSignal): Promise<CatalogColumn[]>;
  statement(
    template: Template,
    values: readonly unknown[],
    signal?: AbortSignal,
  ): Promise<{ columns: CatalogColumn[]; values: Value[] }>;
}

interface Relation<Value> {
  readonly columns: readonly CatalogColumn[];
  /** What follows FROM. */
  from(parameters: Parameters<Value>): string;
}

/** Any exact number may be declared as any number. It is then converted as a value in `fromRows` would be. */
function accepts(stored: DataType, declared: DataType): boolean {
  if (stored.kind === "list" && declared.kind === "list") return accepts(stored.element, declared.element);
  if (stored.kind === "object") return declared.kind === "object";
  return reads(stored, declared) || (isNumeric(stored) && stored.kind !== "double" && isNumeric(declared));
}

function statementOf(query: unknown, values: unknown): [text: string, values: readonly unknown[]] {
  const wanted = "a statement's text, or a compiled query such as { sql, parameters }";
  if (typeof query === "string") {
    return [
      query,
      values === undefined || Array.isArray(values)
        ? (values ?? [])
        : refuseArgument("sql()", "an array as values", values),
    ];
  }
  const own = isRecord(query) && (query.parameters ?? query.params);
  if (!isRecord(query) || typeof query.sql !== "string" || !Array.isArray(own))
    return refuseArgument("sql()", wanted, query, " Call Kysely's compile() or Drizzle's toSQL() first.");
  if (values !== undefined)
    fail("INVALID_ARGUMENT", "sql() takes no values beside a compiled query, which has its own.");
  return [query.sql, own];
}

/** The frames that one engine has opened in its database. */
export class Tables<Value> {
  private readonly opened = new WeakMap<SourceRef, Relation<Value> & { readonly rowOrder?: string }>();

  constructor(private readonly catalog: Catalog<Value>) {}

  readonly has = (source: SourceRef): boolean => this.opened.has(source);

  /** What the catalog said of the input's columns when it was opened. */
  columnsOf({ plan: { source }, fields }: Input): CatalogColumn[] {
    const columns = this.opened.get(source)?.columns;
    return columns ? fields.map(({ name }) => storedField(name, columns, source.label)) : [];
  }

  /** Where a query finds the input. Undefined if it is not in this database. */
  placeOf(input: Input, dialect: Dialect, parameters: Parameters<Value>): Place | undefined {
    const { plan, fields } = input;
    const relation = this.opened.get(plan.source);
    if (!relation) return undefined;
    return {
      table: relation.from(parameters),
      columns: fields.map(({ name }) => dialect.identifier(name)),
      stored: this.columnsOf(input).map((column, at) => column.storedAs(fields[at].type, dialect)),
      position: relation.rowOrder && dialect.identifier(relation.rowOrder),
    };
  }

  /** `engine` with the methods that open frames. */
  offeredBy<Base extends Engine>(engine: Base): Base & DatabaseEngine {
    const { catalog } = this;
    const table = async (name: unknown, options: unknown) => {
      const quoted = tableSql(name, catalog.dialect) ?? refuseArgument("table()", TABLE_NAME, name);
      const given = optionsOf(options, ["schema", "rowOrder", "signal"], "table()");
      const describe = async (signal?: AbortSignal) => ({
        columns: await catalog.table(quoted, signal),
        from: () => quoted,
      });
      return frameOf(await this.open(name as string, engine, given, "table()", describe));
    };
    const sql = async (query: unknown, options: unknown) => {
      const given = optionsOf(options, ["values", "schema", "rowOrder", "signal"], "sql()");
      const [text, own] = statementOf(query, given.values);
      const template = templateOf(text, own.length, catalog.dialect.name === "DuckDB");
      const describe = async (signal?: AbortSignal): Promise<Relation<Value>> => {
        const { columns, values } = await catalog.statement(template, own, signal);
        return { columns, from: (parameters) => subquerySql(template, values, parameters) };
      };
      return frameOf(await this.open("the statement", engine, given, "sql()", describe));
    };
    return Object.assign(engine, { table, sql } as Pick<DatabaseEngine, "table" | "sql">);
  }

  private async open(
    label: string,
    engine: Engine,
    options: Record<string, unknown>,
    place: string,
    describe: (signal?: AbortSignal) => Promise<Relation<Value>>,
  ): Promise<Plan> {
    const declared = options.schema === undefined ? undefined : parseSchema(options.schema, parseColumnWord);
    const rowOrder =
      options.rowOrder === undefined ? undefined : textOf(options.rowOrder, place, "a column name as rowOrder");
    const relation = await describe(signalOf(options.signal, place));
    const { columns } = relation;
    if (declared) checkSchema(declared, columns, label, accepts);
    const orderKind = rowOrder === undefined ? "int" : storedField(rowOrder, columns, label).type.kind;
    if (orderKind !== "int" && orderKind !== "bigint")
      refuseArgument(place, "an integer column as rowOrder", rowOrder, " For any other order, call orderBy().");
    const fields = (declared ?? columns).map(({ name, type, nullable }) => {
      const stored = storedField(name, columns, label).type;
      return { name, type: type.kind === "object" ? stored : type, nullable };
    });
    const plan = remotePlan(label, fields, engine);
    this.opened.set(plan.source, { ...relation, rowOrder });
    return plan;
  }
}
