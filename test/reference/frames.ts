// Finds a row's frame by a self-join: every other row of the partition is tested against both bounds.
import type { Arguments } from "./aggregates.js";
import { addInterval } from "./calendar.js";
import { cast, fractionOf } from "./casts.js";
import { minus, printedValue, signOf } from "./fractions.js";
import type { Frame, Offset, Type, Value, WindowSpec } from "./query.js";
import { compareByKeys } from "./values.js";

/** A row in its ordered partition. */
export interface Member {
  readonly keys: readonly Value[];
  readonly position: number;
  /** How many different keys come before its own. */
  readonly peerGroup: number;
  /** Null if the call's filter rejects the row. */
  readonly args: Arguments | null;
}

/** Negative for a row before the bound, positive for one after it, and zero for one on it. */
type Side = (other: Member) => number;

function rangeSide(row: Member, offset: Offset, { orderBy, frame }: WindowSpec, keyType: Type): Side {
  const [key] = row.keys;
  const byKeys = (keys: readonly Value[]): Side => {
    return (other) => compareByKeys(other.keys, keys, orderBy);
  };
  if (offset === 0 || key === null) return byKeys(row.keys);
  const sign = orderBy[0].descending ? -1 : 1;
  if (keyType === "double") return byKeys([(key as number) + sign * Number(offset)]);
  if (typeof offset === "object") {
    const timeZone = keyType === "date" ? "UTC" : frame?.timeZone;
    const moved = addInterval(cast(key, keyType, "timestamp") as bigint, offset, sign, timeZone);
    return byKeys([cast(moved, "timestamp", keyType)]);
  }
  return (other) => {
    if (other.keys[0] === null) return byKeys(row.keys)(other);
    const distance = BigInt(sign) * ((other.keys[0] as bigint) - (key as bigint));
    return signOf(minus(fractionOf(distance, keyType), printedValue(offset)));
  };
}

export function frameOf(row: Member, partition: readonly Member[], window: WindowSpec, keyType: Type): Member[] {
  const { unit, start, end }: Frame = window.frame ?? { unit: "range", start: -Infinity, end: 0 };
  const sideOf = (offset: Offset): Side => {
    if (offset === Infinity || offset === -Infinity) return () => -offset;
    if (unit === "rows") return (other) => other.position - row.position - Number(offset);
    if (unit === "groups") return (other) => other.peerGroup - row.peerGroup - Number(offset);
    return rangeSide(row, offset, window, keyType);
  };
  const [fromStart, fromEnd] = [sideOf(start), sideOf(end)];
  const isExcluded = (other: Member): boolean => {
    if (other === row) return window.exclude === "currentRow" || window.exclude === "group";
    return other.peerGroup === row.peerGroup && (window.exclude === "ties" || window.exclude === "group");
  };
  return partition.filter((other) => fromStart(other) >= 0 && fromEnd(other) <= 0 && !isExcluded(other));
}
