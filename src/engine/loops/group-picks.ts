// minBy and maxBy per group. A table has four numbers for each group: the best key so far, its row's value, what kind
// of value that is, and how many rows count towards `minPeriods`. It starts all zero.
import { beats } from "./extremes.js";
import { type Bytes, bit, type Floats, type Ints, type int } from "./portable.js";

const NO_ROW: number = 0;
const NULL_VALUE: number = 1;
const A_VALUE: number = 2;

/** Of equal keys, the first stays. @inline */
function offerPick(table: Floats, at: int, key: number, value: number, kind: number, greatest: boolean): void {
  if (table[at + 2] !== NO_ROW && !beats(key, table[at], greatest)) return;
  table[at] = key;
  table[at + 1] = value;
  table[at + 2] = kind;
}

export function addPicks(
  ids: Ints | null,
  keys: Floats,
  values: Floats,
  valid: Bytes | null,
  seen: Bytes | null,
  greatest: boolean,
  count: int,
  table: Floats,
): void {
  for (let i = 0; i < count; i++) {
    if (seen !== null && seen[i] === 0) continue;
    const at = ids === null ? 0 : 4 * ids[i];
    const hasValue = valid === null || valid[i] !== 0;
    offerPick(table, at, keys[i], values[i], hasValue ? A_VALUE : NULL_VALUE, greatest);
    if (hasValue) table[at + 3] += 1;
  }
}

/** `later` is the table of rows that come after those of `table`. */
export function mergePicks(later: Floats, greatest: boolean, count: int, table: Floats): void {
  for (let at = 0; at < 4 * count; at += 4) {
    if (later[at + 2] !== NO_ROW) offerPick(table, at, later[at], later[at + 1], later[at + 2], greatest);
    table[at + 3] += later[at + 3];
  }
}

export function readPicks(table: Floats, minPeriods: number, count: int, values: Floats, valid: Bytes): void {
  for (let i = 0; i < count; i++) {
    values[i] = table[4 * i + 1];
    valid[i] = bit(table[4 * i + 2] === A_VALUE && table[4 * i + 3] >= minPeriods);
  }
}
