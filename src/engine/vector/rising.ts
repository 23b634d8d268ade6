// The one fact about order that is noted when a column is loaded: that every value is above the one before, as the times
// of a series are. Such a key needs no check.
import { isWide, type Storage } from "./storage.js";
import type { Values, Vector } from "./vector.js";

/** Whatever moves rows makes a new storage, so this fact cannot outlive the order that it describes. */
const rising = new WeakSet<Storage>();

export function noteIfRising(vector: Vector): Vector {
  const { storage, valid, dictionary, length } = vector;
  if (valid || dictionary || isWide(storage) || rising.has(storage)) return vector;
  const { data } = storage;
  let row = 1;
  while (row < length && data[row - 1] < data[row]) row++;
  if (row >= length) rising.add(storage);
  return vector;
}

export const isRising = ({ storage, valid }: Values): boolean => valid === null && rising.has(storage);
