// Why a sort could not be an earlier one.

import { ascending, commonOrder } from "../common-order.js";
import { formatExpression } from "../format.js";
import { partitionKey } from "../identity.js";
import type { Column, WindowKeys } from "../logical.js";
import type { Operation, Ordering } from "../physical/nodes.js";
import { columnsOf, keyColumns } from "../traverse.js";
import { columnList, keyList } from "./words.js";

export interface EarlierSort {
  readonly ordering: Ordering;
  readonly label: string;
  /** Its place among the operations. */
  readonly position: number;
}

const CHANGES: Partial<Record<Operation["kind"], string>> = {
  join: "a join between them makes new rows",
  repeat: "fillGaps() between them adds rows",
  union: "a union between them adds rows",
  aggregate: "an aggregate between them makes new rows",
  mapGroups: "groupBy().apply() between them makes new rows",
  sort: "orderBy() between them changes the order of ties",
};

function difference(earlier: Ordering, later: Ordering, between: readonly Operation[]): string {
  const before = keyColumns(earlier);
  const isNew = ({ id }: Column): boolean => !before.some((column) => column.id === id);
  const added = keyColumns(later).filter(isNew);
  const replaced = added.find(({ name }) => before.some((column) => column.name === name));
  if (replaced) return `${formatExpression(replaced)} is another column than the one it sorted by`;
  if (commonOrder([earlier, later])) {
    const change = between
      .map((step) => CHANGES[step.kind === "top" && step.sorted ? "sort" : step.kind])
      .find(Boolean);
    return (
      change ??
      (added.length > 0
        ? `${columnList(added)} is not computed until after it`
        : "the windows that it serves need its keys as they are")
    );
  }
  const undirected = ({ partitionBy, orderBy }: WindowKeys): WindowKeys => ({
    partitionBy,
    orderBy: columnsOf(orderBy).map(ascending),
  });
  if (commonOrder([earlier, later].map(undirected))) {
    return `its directions or null placement (${keyList(earlier.orderBy)}) are neither the same nor all reversed`;
  }
  return partitionKey(earlier.partitionBy) === partitionKey(later.partitionBy)
    ? `it orders by ${keyList(earlier.orderBy)}`
    : `it partitions by ${columnList(earlier.partitionBy) || "nothing"}`;
}

/** Compares with the most alike of the last few sorts. */
export function whyNotShared(
  ordering: Ordering,
  earlier: readonly EarlierSort[],
  operations: readonly Operation[],
  position: number,
): string[] {
  const names = new Set(keyColumns(ordering).map(({ name }) => name));
  const likeness = (sort: EarlierSort): number =>
    keyColumns(sort.ordering).filter(({ name }) => names.has(name)).length;
  const [nearest] = earlier
    .slice(-20)
    .reverse()
    .sort((a, b) => likeness(b) - likeness(a));
  if (!nearest) return [];
  return [
    `cannot use ${nearest.label}: ${difference(nearest.ordering, ordering, operations.slice(nearest.position, position))}`,
  ];
}
