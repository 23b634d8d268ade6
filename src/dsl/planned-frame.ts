import { type ExplainFormat, explainPlan, type PlanJson } from "../../plan/explain/index.js";
import { formatName } from "../../plan/format.js";
import { outputFields, type Plan } from "../../plan/logical.js";
import { optimize } from "../../plan/optimizer.js";
import { listNames } from "../../plan/suggest.js";
import { schemaWord } from "../../plan/types.js";
import { SQL_OPTION_KEYS, type SqlOptions, toSql } from "../sql/index.js";
import { optionsOf } from "./arguments.js";
import { Printable, planOf, refuseArgument, seal } from "./handles.js";
import type { SchemaWord } from "./types/schema.js";
import type { KNOWN, ROW } from "./types/verbs.js";

export type Explained<Format> = Format extends "json" ? PlanJson : string;

/** In an object literal, only a computed key makes a property named `__proto__`. */
const keyText = (name: string): string => (name === "__proto__" ? '["__proto__"]' : formatName(name));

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
    const lines = outputFields(planOf(this)).map((field) => {
      const line = `${keyText(field.name)}: ${JSON.stringify(schemaWord(field))},`;
      return `  ${field.type.kind === "unsupported" ? "// " : ""}${line}\n`;
    });
    console.log(`{\n${lines.join("")}}`);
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
  }): Explained<Format> {
    return explainPlan(planOf(this), optionsOf(options, ["format", "optimize"], "explain()")) as Explained<Format>;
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
    optionsOf(options, SQL_OPTION_KEYS, "toSql()");
    return toSql(optimize(planOf(this)).plan, { ...options });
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
