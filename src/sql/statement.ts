import type { Key } from "./dialect.js";
import type { Layer } from "./layers.js";
import type { PlanWriter } from "./plan-writer.js";
import { render, type Selected } from "./render.js";

/** The statement that gives `outputs`, sorted by `order` if there is one. */
export function assemble({ layers, dialect }: PlanWriter, outputs: readonly Selected[], order: readonly Key[]): string {
  const depths = [...outputs, ...order].map(({ sql }) => (layers.valueOf(sql).layer as Layer).depth);
  let last = layers.at(Math.max(layers.settled, ...depths));
  if (order[0]) {
    if (last.other?.how === "union" || (last.orderBy && last.orderBy !== order)) last = layers.at(last.depth + 1);
    last.orderBy = order;
  }
  return render(last, outputs, layers.values, dialect);
}
