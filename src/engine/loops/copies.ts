import { type Floats, type Ints, type int, toInt } from "./portable.js";

/** Lists row `first + i` `counts[i]` times from place `at` on, each time with its number from 0. Returns the next place. */
export function listCopies(counts: Floats, first: int, count: int, at: int, rows: Ints, numbers: Ints): int {
  let next = at;
  for (let i = 0; i < count; i++) {
    const copies = toInt(counts[i]);
    for (let copy = 0; copy < copies; copy++) {
      rows[next] = first + i;
      numbers[next++] = copy;
    }
  }
  return next;
}
