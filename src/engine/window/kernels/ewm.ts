import type { Kernel } from "../tile.js";

/** The exponentially weighted mean, by its recurrence. O(n). */
export const ewm: Kernel = (tile, { args, parameter: alpha }) => {
  const { partitions, size, scratch } = tile;
  const input = tile.readNumbers(args[0]);
  const values = scratch.floats(size);
  const valid = scratch.bytes(size);
  for (let partition = 0; partition + 1 < partitions.length; partition++) {
    let started = 0;
    let mean = 0;
    for (let i = partitions[partition]; i < partitions[partition + 1]; i++) {
      if (input.valid === null || input.valid[i] !== 0) {
        const value = input.values[i];
        // The two products round, so a value that equals the mean would move it: 3 would give 2.9999999999999996.
        mean = started && value !== mean ? alpha * value + (1 - alpha) * mean : value;
        started = 1;
      }
      values[i] = mean;
      valid[i] = started;
    }
  }
  return { values, valid };
};
