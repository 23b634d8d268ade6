// When one sort can serve several windows. Each needs a *set* of partition keys followed by a *list* of order keys.

import type { Column, OrderKey, WindowKeys } from "./logical.js";
import { keyColumns, uniqueColumns } from "./traverse.js";

export const ascending = (column: Column): OrderKey => ({ column, descending: false, nullsFirst: true });
export const reverse = ({ column, descending, nullsFirst }: OrderKey): OrderKey => ({
  column,
  descending: !descending,
  nullsFirst: !nullsFirst,
});

export const sameKey = (a: OrderKey, b: OrderKey): boolean =>
  a.column.id === b.column.id &&
  a.descending === b.descending &&
  (a.nullsFirst === b.nullsFirst || !(a.column.nullable && b.column.nullable));

/** The keys without those that decide nothing: constants, repeats, and order keys that are partition keys too. */
export function orderNeededBy(
  { partitionBy, orderBy }: WindowKeys,
  constants: ReadonlySet<number> = new Set(),
): WindowKeys {
  const partition = uniqueColumns(partitionBy).filter(({ id }) => !constants.has(id));
  const decided = new Set(partition.map(({ id }) => id));
  return {
    partitionBy: partition,
    orderBy: orderBy.filter(({ column: { id } }) => !constants.has(id) && !decided.has(id) && decided.add(id)),
  };
}

/** The columns in an order of which every need is a prefix. One exists if all their prefixes, as sets, form a chain. */
function commonColumns(needs: readonly WindowKeys[]): Column[] | undefined {
  const prefixes = needs.flatMap((need) => {
    const all = keyColumns(need);
    return Array.from({ length: need.orderBy.length + 1 }, (_, extra) => all.slice(0, need.partitionBy.length + extra));
  });
  const chain = new Map<number, Column>();
  for (const prefix of prefixes.sort((a, b) => a.length - b.length)) {
    for (const column of prefix) chain.set(column.id, column);
    if (chain.size > prefix.length) return undefined;
  }
  return [...chain.values()];
}

/** A direction for each order key such that every need reads them all forwards or all backwards. */
function commonDirections(needs: readonly WindowKeys[]): Map<number, OrderKey> | undefined {
  const chosen = new Map<number, OrderKey>();
  const rest = [...needs];
  while (rest.length > 0) {
    // A need that overlaps the choices so far is bound by them, so it goes before any that is still free.
    const bound = rest.findIndex(({ orderBy }) => orderBy.some(({ column }) => chosen.has(column.id)));
    const [{ orderBy }] = rest.splice(Math.max(bound, 0), 1);
    const agrees = (keys: readonly OrderKey[]): boolean =>
      keys.every((key) => sameKey(key, chosen.get(key.column.id) ?? key));
    const keys = [orderBy, orderBy.map(reverse)].find(agrees);
    if (!keys) return undefined;
    for (const key of keys) if (!chosen.has(key.column.id)) chosen.set(key.column.id, key);
  }
  return chosen;
}

/** One sort that serves all the needs, if there is one. It groups by hash on the keys that all partition by. */
export function commonOrder(needs: readonly WindowKeys[]): WindowKeys | undefined {
  if (needs.length === 1) return needs[0];
  const columns = commonColumns(needs);
  const directions = columns && commonDirections(needs);
  if (!columns || !directions) return undefined;
  const hashed = needs.reduce((least, { partitionBy }) => Math.min(least, partitionBy.length), Infinity);
  return {
    partitionBy: columns.slice(0, hashed),
    orderBy: columns.slice(hashed).map((column) => directions.get(column.id) ?? ascending(column)),
  };
}
