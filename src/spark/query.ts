import { randomUUID } from "node:crypto";
import { MullionError } from "../../plan/errors.js";
import { outputFields, type Plan, type SourceRef } from "../../plan/logical.js";
import { BIGINT, DATE, type DataType, type Field, listOf, storableType } from "../../plan/types.js";
import { failOverflow } from "../../plan/values/exact.js";
import type { Control } from "../engine/control.js";
import type { Table } from "../engine/table.js";
import { decodeArrow } from "../io/arrow/decode.js";
import type { WriteParquetOptions } from "../io/options.js";
import { withoutObjectColumns } from "../sql/object-columns.js";
import { SPARK } from "../sql/spark.js";
import {
  checkResult,
  checkSupport,
  inputsOf,
  loadInput,
  POSITION,
  planAsSql,
  selectInputs,
  sortedStatement,
} from "../sql/transfer.js";
import { execute } from "./execute.js";
import { queryPlan, renamed, sqlOver, writePlan } from "./relations.js";
import type { Session } from "./session.js";
import { upload } from "./upload.js";
import type { Message } from "./wire.js";

const arrivesAs = (type: DataType): DataType =>
  type.kind === "list" ? listOf(arrivesAs(type.element)) : type.kind === "int" ? BIGINT : storableType(type);

function decodeBatch(arrow: Uint8Array, fields: readonly Field[]): Table {
  try {
    const loose = fields.map(({ name, type }) => ({ name, type: arrivesAs(type), nullable: true }));
    const { vectors, rowCount } = decodeArrow(arrow, loose, "Spark's result");
    return { fields, vectors: vectors.map((vector, index) => checkResult(vector, fields[index])), rowCount };
  } catch (error) {
    if (error instanceof MullionError && error.message.includes("outside the years")) failOverflow("the query", DATE);
    throw error;
  }
}

/** Runs plans in one session. */
export class Queries {
  /** The sources that are on the cluster already. */
  readonly remote = new WeakMap<SourceRef, Message>();
  private readonly stored = new Set<string>();

  constructor(private readonly session: Session) {}

  async *run(plan: Plan, control: Control): AsyncGenerator<Table> {
    const fields = outputFields(plan);
    for await (const arrow of execute(this.session, queryPlan(await this.relationOf(plan, control)), control)) {
      const batch = decodeBatch(arrow, fields);
      if (batch.rowCount > 0) yield batch;
    }
  }

  async write(plan: Plan, path: string, overwrite: boolean, options: WriteParquetOptions): Promise<void> {
    const relation = renamed(
      await this.relationOf(plan, options),
      plan.output.map(({ name }) => name),
    );
    for await (const _ of execute(this.session, writePlan(relation, path, overwrite, options.compression), options));
  }

  private async relationOf(given: Plan, control: Control): Promise<Message> {
    this.session.checkOpen(control.signal);
    const plan = withoutObjectColumns(given, "Spark");
    const inputs = inputsOf(plan);
    checkSupport(plan, SPARK, inputs);
    const views = new Map<string, Message>();
    const places = [];
    for (const input of inputs) {
      // Views belong to the session, which other queries may be using.
      const view = `input_${randomUUID().replaceAll("-", "")}`;
      const remote = this.remote.get(input.plan.source);
      views.set(view, remote ?? (await upload(await loadInput(input, control), this.session, this.stored, control)));
      // The session expands no variables, so a name needs only its quotes.
      const columns = selectInputs(input.fields, SPARK, ({ name }) => `${view}.\`${name.replaceAll("`", "``")}\``);
      places.push(
        remote ? { table: `(SELECT ${columns.join(", ") || 1} FROM ${view})` } : { table: view, position: POSITION },
      );
    }
    return sqlOver(sortedStatement(planAsSql(plan, SPARK, inputs, places)), views);
  }
}
