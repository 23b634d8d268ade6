import type { ExplainFormat, PlanJson } from "../../plan/explain/index.js";
import { formatName } from "../../plan/format.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import { optimize } from "../../plan/optimizer.js";
import { listNames } from "../../plan/suggest.js";
import { schemaWord } from "../../plan/types.js";
import type { Engine } from "../engine/options.js";
import { engineFor } from "../engine/run.js";
import type { SqlOptions } from "../sql/index.js";
import { addOn } from "./add-ons.js";
import { optionsOf } from "./arguments.js";
import { Printable, planOf, refuseArgument, seal } from "./handles.js";
import type { SchemaWord } from "./types/schema.js";
import type { KNOWN, ROW } from "./types/verbs.js";

export type Explained<Format> = Format extends "json" ? PlanJson : string;

function notesOnEngine(plan: Plan, given: unknown): string[] {
  if (given === undefined) return engineFor(plan)?.notes(plan) ?? [];
  if (typeof (given as Engine | null)?.notes === "function") return (given as Engine).notes(plan);
  return addOn("sql", "explain({ engine })").dialectNotes(plan, given as string);
}

/** The part of `DataFrame` that reads its plan and runs nothing. */
export class PlannedFrame<Row> extends Printable {
  /** For the compiler only. */
  declare readonly [ROW]: Row;
  /** For the compiler only. */
  declare readonly [KNOWN]: NonNullable<Row>;

  protected constructor(plan: unknown) {
    super();
    if (typeof (plan as Plan | undefined)?.nextId !== "number")
      refuseArgument("A DataFrame", "a source", plan, " Make one with fromRows() or readCsv().");
    seal(this, { kind: "frame", node: plan as Plan });
  }

  /**
   * The schema word of each column.
   *
   * @example
   * ```ts
   * const word = sales.schema.tip; // "double?"
   * ```
   */
  get schema(): { [Name in keyof Row]: SchemaWord } {
    return Object.fromEntries(outputFields(planOf(this)).map((field) => [field.name, schemaWord(field)])) as never;
  }

  /**
   * The names of the columns, in order.
   *
   * @example
   * ```ts
   * const names = sales.columns; // ["store", "day", "sales", "tip"]
   * ```
   */
  get columns(): string[] {
    return planOf(this).output.map(({ name }) => name);
  }

  /**
   * Prints the schema as a literal to paste into a reader's `schema` option.
   *
   * @example
   * ```ts
   * sales.printSchema();
   * ```
   */
  printSchema(): void {
    console.log(addOn("io", "printSchema()").schemaLiteral(planOf(this)));
  }

  /**
   * Describes how the query will run, as text (the default), Mermaid, an HTML page or a plain object.
   *
   * @example
   * ```ts
   * console.log(sales.withColumn("rank", rank().over(w)).explain());
   * ```
   */
  explain<Format extends ExplainFormat = "text">(options?: {
    readonly format?: Format;
    readonly optimize?: boolean;
    /** Adds notes on what would be slow there. A frame on a cluster has its own engine's without this. */
    readonly engine?: Engine | SqlOptions["dialect"];
  }): Explained<Format> {
    const { engine, ...settings } = optionsOf(options, ["format", "optimize", "engine"], "explain()");
    const engineNotes = (plan: Plan): string[] => notesOnEngine(plan, engine);
    return addOn("explain", "explain()").explainPlan(planOf(this), { ...settings, engineNotes }) as Explained<Format>;
  }

  /**
   * The query as one SQL statement, in which `table` stands for the frame's source.
   *
   * @example
   * ```ts
   * sales.withColumn("rank", rank().over(w)).toSql({ dialect: "postgres", table: "sales" });
   * ```
   */
  toSql(options: SqlOptions): string {
    optionsOf(options, ["dialect", "table", "rowOrder"] satisfies (keyof SqlOptions)[], "toSql()");
    return addOn("sql", "toSql()").toSql(optimize(planOf(this)).plan, { ...options });
  }

  /**
   * The columns and their types, which is also what `console.log` prints.
   *
   * @example
   * ```ts
   * console.log(`Loaded ${sales}`);
   * ```
   */
  override toString(): string {
    const fields = outputFields(planOf(this)).map((field) => `${formatName(field.name)}: ${schemaWord(field)}`);
    return `DataFrame { ${listNames(fields)} }`;
  }
}
