// Which of a source's rows a plan can do without, so that a reader may leave them unread.
import type { Expression } from "../logical.js";
import type { PhysicalPlan } from "./nodes.js";

export interface Demand {
  /** The names of the scanned columns, by id. */
  readonly names: ReadonlyMap<number, string>;
  /** No row is needed for which one of these is not true. */
  readonly conditions: readonly Expression[];
  /** No row is needed after so many of the source's. */
  readonly rows: number;
}

/** Only steps that treat each row alone may stand before a filter or a limit that counts here. */
export function demandOf({ scan, operators }: PhysicalPlan): Demand {
  const names = new Map(scan.map(({ id, name }) => [id, name]));
  const conditions: Expression[] = [];
  for (const { operation } of operators) {
    if (operation.kind === "filter") conditions.push(operation.condition);
    else if (operation.kind === "limit" && conditions.length === 0) return { names, conditions, rows: operation.count };
    else if (operation.kind !== "compute") break;
  }
  return { names, conditions, rows: Infinity };
}
