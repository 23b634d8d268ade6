// Choosing one position for each row or frame. −1 is none.
import { type Bytes, type Ints, type int, least, most } from "./portable.js";
import { fillBytes } from "./simd.js";

/** Marks the rows whose partition has a row `step` further on. */
export function markShifted(partitions: Ints, count: int, step: int, found: Bytes): void {
  fillBytes(1, partitions[count], found);
  for (let partition = 0; partition < count; partition++) {
    const low = partitions[partition];
    const high = partitions[partition + 1];
    const first = low + least(most(-step, 0), high - low);
    for (let row = low; row < first; row++) found[row] = 0;
    for (let row = high - least(most(step, 0), high - low); row < high; row++) found[row] = 0;
  }
}

/** Picks the row `step` further on in the partition, counting only the rows of a mask. `before` and `positions` come from `indexMarked`. */
export function shiftMarked(
  partitions: Ints,
  count: int,
  step: int,
  before: Ints,
  positions: Ints,
  picked: Ints,
): void {
  for (let partition = 0; partition < count; partition++) {
    const low = partitions[partition];
    const high = partitions[partition + 1];
    for (let i = low; i < high; i++) {
      const index = step < 0 ? before[i] + step : before[i + 1] + step - 1;
      picked[i] = index >= before[low] && index < before[high] ? positions[index] : -1;
    }
  }
}

/**
 * For one range of each frame: picks the marked row that follows `skips` others, from the range's end if `fromEnd`.
 * A range with too few marked rows takes their number off `skips`, for the frame's next range.
 */
export function pickInRanges(
  start: Ints,
  end: Ints,
  before: Ints,
  positions: Ints,
  fromEnd: boolean,
  count: int,
  skips: Ints,
  picked: Ints,
): void {
  for (let i = 0; i < count; i++) {
    const low = before[start[i]];
    const high = before[end[i]];
    const skip = skips[i];
    if (skip < 0) continue;
    if (skip < high - low) picked[i] = positions[fromEnd ? high - 1 - skip : low + skip];
    skips[i] = skip - (high - low);
  }
}
