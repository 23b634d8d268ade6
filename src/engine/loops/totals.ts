// Exact sums of 128-bit numbers. A total has three longs, lowest first, so that no number of rows can overflow it.
import { type Bytes, type Ints, type int, isBelow, type Longs, type long, signOf, wrap, ZERO } from "./portable.js";
import { carryOf } from "./wide.js";

/** Total `to` of `out` becomes total `from` of `totals`, plus three longs, plus `carry`, which is 0 or 1. @inline */
function addTotal(
  totals: Longs,
  from: int,
  low: long,
  middle: long,
  high: long,
  carry: long,
  out: Longs,
  to: int,
): void {
  const first = wrap(totals[3 * from] + low);
  const firstCarry = carryOf(isBelow(first, low)) | carryOf(isBelow(wrap(first + carry), carry));
  const second = wrap(totals[3 * from + 1] + middle);
  const secondCarry = carryOf(isBelow(second, middle)) | carryOf(isBelow(wrap(second + firstCarry), firstCarry));
  out[3 * to + 2] = wrap(totals[3 * from + 2] + high + secondCarry);
  out[3 * to + 1] = wrap(second + firstCarry);
  out[3 * to] = wrap(first + carry);
}

/** Total i + 1 becomes total i plus value i, if that is seen. */
export function prefixTotals(values: Longs, seen: Bytes | null, count: int, totals: Longs): void {
  for (let i = 0; i < count; i++) {
    const counts = seen === null || seen[i] !== 0;
    const high = counts ? values[2 * i + 1] : ZERO;
    addTotal(totals, i, counts ? values[2 * i] : ZERO, high, signOf(high), ZERO, totals, i + 1);
  }
}

/** Adds the total of each range, as a difference of two prefix totals. */
export function addRangeTotals(prefixes: Longs, start: Ints, end: Ints, count: int, totals: Longs): void {
  for (let i = 0; i < count; i++) {
    const to = 3 * end[i];
    const from = 3 * start[i];
    addTotal(totals, i, prefixes[to], prefixes[to + 1], prefixes[to + 2], ZERO, totals, i);
    // Inverting the bits and adding one negates.
    addTotal(totals, i, ~prefixes[from], ~prefixes[from + 1], ~prefixes[from + 2], carryOf(true), totals, i);
  }
}

/** Each row's total of its partition so far. The first partition goes on from the total in `state`, and the last leaves it there. */
export function runTotals(
  values: Longs,
  seen: Bytes | null,
  partitions: Ints,
  count: int,
  state: Longs,
  totals: Longs,
): void {
  for (let partition = 0; partition < count; partition++) {
    if (partition > 0) for (let part = 0; part < 3; part++) state[part] = ZERO;
    for (let i = partitions[partition]; i < partitions[partition + 1]; i++) {
      const high = values[2 * i + 1];
      if (seen === null || seen[i] !== 0) addTotal(state, 0, values[2 * i], high, signOf(high), ZERO, state, 0);
      for (let part = 0; part < 3; part++) totals[3 * i + part] = state[part];
    }
  }
}

/** Adds each seen value to its group's total. Without `ids` there is one group. */
export function addGroupTotals(ids: Ints | null, values: Longs, seen: Bytes | null, count: int, totals: Longs): void {
  for (let i = 0; i < count; i++) {
    if (seen !== null && seen[i] === 0) continue;
    const id = ids === null ? 0 : ids[i];
    addTotal(totals, id, values[2 * i], values[2 * i + 1], signOf(values[2 * i + 1]), ZERO, totals, id);
  }
}

export function mergeTotals(more: Longs, count: int, totals: Longs): void {
  for (let i = 0; i < count; i++) addTotal(totals, i, more[3 * i], more[3 * i + 1], more[3 * i + 2], ZERO, totals, i);
}

/** Returns false if a needed total does not fit 128 bits. */
export function totalsToWide(totals: Longs, needed: Bytes, count: int, out: Longs): boolean {
  for (let i = 0; i < count; i++) {
    if (totals[3 * i + 2] !== signOf(totals[3 * i + 1]) && needed[i] !== 0) return false;
    out[2 * i] = totals[3 * i];
    out[2 * i + 1] = totals[3 * i + 1];
  }
  return true;
}
