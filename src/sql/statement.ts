import type { Output, Plan } from "../../plan/logical.js";
import type { Dialect } from "./dialect.js";
import type { Layer } from "./layers.js";
import { PlanWriter, type Scan } from "./plan-writer.js";
import { render, type Selected } from "./render.js";

/** The name of a result's column, and what is done to it last. */
type Finish = (output: Output, index: number) => Omit<Selected, "sql">;

/** One SELECT statement for `plan`. */
export function statementOf(plan: Plan, dialect: Dialect, scanOf: (plan: Plan) => Scan, finish: Finish): string {
  const writer = new PlanWriter(plan, dialect, scanOf, []);
  const { layers, order } = writer;
  const outputs = plan.output.map((output, index) => ({ ...finish(output, index), sql: writer.column(output.column) }));
  const depths = [...outputs, ...order].map(({ sql }) => (layers.valueOf(sql).layer as Layer).depth);
  let last = layers.at(Math.max(layers.settled, ...depths));
  if (order[0] && (last.other?.how === "union" || (last.orderBy && last.orderBy !== order))) {
    last = layers.at(last.depth + 1);
  }
  last.orderBy = order;
  return render(last, outputs, layers.values, dialect);
}
