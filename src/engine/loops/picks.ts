// Choosing one position for each row or frame. −1 is none.
import { type Bytes, bit, type Floats, type Ints, type int } from "./portable.js";

/** Lists the rows of a mask in `positions`, and in `before` how many lie before each position, and before the end. */
export function markRows(mask: Bytes | null, size: int, before: Ints, positions: Ints): void {
  let count = 0;
  for (let i = 0; i < size; i++) {
    before[i] = count;
    positions[count] = i;
    count += mask === null ? 1 : mask[i];
  }
  before[size] = count;
}

export function shiftRows(partitions: Ints, count: int, step: int, picked: Ints): void {
  for (let partition = 0; partition < count; partition++) {
    const low = partitions[partition];
    const high = partitions[partition + 1];
    for (let i = low; i < high; i++) picked[i] = i + step >= low && i + step < high ? i + step : -1;
  }
}

export function pickFloats(picked: Ints, source: Floats, fallback: Floats | null, count: int, out: Floats): void {
  for (let i = 0; i < count; i++) out[i] = picked[i] >= 0 ? source[picked[i]] : fallback === null ? 0 : fallback[i];
}

/** `otherwise` serves where nothing is picked and there is no `fallback` mask. */
export function pickValid(
  picked: Ints,
  source: Bytes | null,
  fallback: Bytes | null,
  otherwise: int,
  count: int,
  out: Bytes,
): void {
  for (let i = 0; i < count; i++) {
    if (picked[i] >= 0) out[i] = source === null ? 1 : source[picked[i]];
    else out[i] = fallback === null ? otherwise : fallback[i];
  }
}

/** How far each row's edge, or without edges the row itself, lies into its partition, plus `first`. */
export function placeInPartition(partitions: Ints, count: int, edges: Ints | null, first: int, out: Floats): void {
  for (let partition = 0; partition < count; partition++) {
    const low = partitions[partition];
    const high = partitions[partition + 1];
    for (let i = low; i < high; i++) out[i] = (edges === null ? i : edges[i]) - low + first;
  }
}

/** Writing before deciding avoids a branch that no processor could predict, so `rows` needs one spare entry. */
export function listMarked(mask: Bytes, first: int, count: int, rows: Ints): int {
  let found = 0;
  for (let i = 0; i < count; i++) {
    rows[found] = first + i;
    found += mask[i];
  }
  return found;
}

export function markTrue(values: Floats, valid: Bytes | null, count: int, out: Bytes): void {
  for (let i = 0; i < count; i++) out[i] = bit(values[i] !== 0) & (valid === null ? 1 : valid[i]);
}
