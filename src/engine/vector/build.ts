// Vectors from JavaScript values. These are made outside any query, and last until they are garbage.
import type { DataType } from "../../../plan/types.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import { newArray } from "../runtime/arrays.js";
import { atOnce, inSteps, type Steps } from "../runtime/slices.js";
import { Cells, type Dictionary, Texts } from "./dictionary.js";
import { setWide, type Wide } from "./storage.js";
import { StringPool } from "./string-pool.js";
import { type Mask, type Vector, valuesOfDoubles, vectorOf } from "./vector.js";

// Zeroed arrays that worker threads can see.
export const floats = (length: number): Float64Array => newArray<Float64Array>(Float64Array, length);
export const bytes = (length: number): Uint8Array => newArray<Uint8Array>(Uint8Array, length);

/** Takes over `numbers`, which are the cells or, with a dictionary, its entries. `compactVector` makes it fit to run on. */
export const plainVector = (
  type: DataType,
  numbers: Float64Array,
  valid: Mask,
  dictionary: Dictionary | null = null,
): Vector => vectorOf(type, valuesOfDoubles(numbers, valid), dictionary);

const MOST_WIDE = 2n ** 127n - 1n;

/** A number beyond 128 bits is stored as the nearest that fits. No type holds that either, so a check of range still finds it. */
function setClamped(wide: Wide, row: number, value: Exact): void {
  setWide(wide, row, value > MOST_WIDE ? MOST_WIDE : value < -MOST_WIDE ? -MOST_WIDE : value);
}

export const holdsCells = ({ kind }: DataType): boolean => kind === "list" || kind === "object";

/** Builds a vector of any type from `cellOf(row)`, which is called once per row, in order. */
export function* buildingVector(type: DataType, length: number, cellOf: (row: number) => Cell): Steps<Vector> {
  const numbers = floats(length);
  const strings = type.kind === "string" ? new StringPool() : null;
  const cells: Cell[] | null = holdsCells(type) ? [] : null;
  let wide: Wide | null = null;
  let valid: Mask = null;
  yield* inSteps(length, (from, to) => {
    for (let row = from; row < to; row++) {
      const cell = cellOf(row);
      if (cell === null) {
        valid ??= bytes(length).fill(1);
        valid[row] = 0;
      } else if (strings !== null) numbers[row] = strings.codeOf(cell as string);
      else if (cells !== null) numbers[row] = cells.push(cell) - 1;
      else if (wide === null && typeof cell !== "bigint") numbers[row] = cell as number;
      else {
        if (wide === null) {
          wide = { kind: "int128", data: newArray<BigInt64Array>(BigInt64Array, 2 * length) };
          for (let earlier = 0; earlier < row; earlier++) setWide(wide, earlier, numbers[earlier]);
        }
        setClamped(wide, row, cell as Exact);
      }
    }
  });
  if (wide) return vectorOf(type, { length, storage: wide, valid });
  return plainVector(
    type,
    numbers,
    valid,
    strings ? new Texts({ strings: strings.strings }) : cells && new Cells(cells),
  );
}

export const buildVector = (type: DataType, length: number, cellOf: (row: number) => Cell): Vector =>
  atOnce(buildingVector(type, length, cellOf));

export function constantVector(type: DataType, cell: Cell, length: number): Vector {
  if (typeof cell === "bigint" && !holdsCells(type)) return buildVector(type, length, () => cell);
  const { storage, dictionary } = buildVector(type, 1, () => cell);
  const number = storage.data[0] as number;
  const numbers = Object.is(number, 0) ? floats(length) : floats(length).fill(number);
  return plainVector(type, numbers, cell === null ? bytes(length) : null, dictionary);
}
