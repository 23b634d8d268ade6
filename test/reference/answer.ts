// The reference's entry: what a query must give. Nothing in this folder imports from plan/ or src/.
import { rowValue } from "./casts.js";
import type { Query, Type } from "./query.js";
import { Failure } from "./values.js";
import { runQuery, runStage } from "./verbs.js";

export interface Result {
  readonly columns: readonly (readonly [name: string, type: Type])[];
  /** Row values in column order. A double may be a `Rounded`. */
  readonly rows: readonly (readonly unknown[])[];
}

interface Refusal {
  readonly error: Failure["code"];
  /** The failing value is part of the result, so that no rewrite can skip it. */
  readonly unavoidable: boolean;
}

export type Answer = Result | Refusal;

export function answerOf({ table, stages }: Query): Answer {
  let relation = runQuery({ table, stages: [] });
  for (const stage of stages) {
    try {
      relation = runStage(relation, stage);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      return { error: error.code, unavoidable: stage === stages.at(-1) && "columns" in stage };
    }
  }
  const columns = [...relation.types];
  return {
    columns,
    rows: relation.rows.map((row) => columns.map(([name, type]) => rowValue(row.get(name) ?? null, type))),
  };
}
