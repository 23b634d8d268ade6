// The values of an expression for a block of rows.
import type { Scalar } from "../../../plan/logical.js";
import type { DataType } from "../../../plan/types.js";
import type { Cell, Exact } from "../../../plan/values/cell.js";
import type { Scratch } from "../runtime/scratch.js";
import { doublesOf, type Numbers, widesOf } from "../vector/blocks.js";
import { holdsCells } from "../vector/build.js";
import type { ExactMath } from "../vector/exact-math.js";
import { numberAt, setWide } from "../vector/storage.js";
import { decodeTexts, encodeTexts, type TextBytes } from "../vector/text-bytes.js";
import type { Mask } from "../vector/vector.js";

export interface Truths {
  readonly form: "truths";
  readonly data: Uint8Array;
  readonly valid: Mask;
}

/** Even a null row has a start and an end that are safe to read. */
export interface TextBlock extends TextBytes {
  readonly form: "text";
  readonly valid: Mask;
}

/** Lists and objects. */
export interface CellBlock {
  readonly form: "cells";
  readonly data: readonly Cell[];
  readonly valid: Mask;
}

/** A type has one form, except that exact numbers are doubles or wide, block by block. */
export type Block = Numbers | Truths | TextBlock | CellBlock;

/** The scratch memory, the number of rows, and the rows whose result is needed. It also does exact arithmetic on them. */
export type Context = ExactMath;

/**
 * A scalar function on a whole block. It need not see to null arguments, unless its record says that it sees nulls.
 * Where it gives undefined, as it must for an error, the block is computed row by row from the function's meaning.
 */
// biome-ignore lint/suspicious/noExplicitAny: each function states the forms of its arguments, which follow from their checked types
export type BlockFunction = (context: Context, node: Scalar, ...args: any[]) => Block | undefined;

export const truthsOf = (data: Uint8Array, valid: Mask = null): Truths => ({ form: "truths", data, valid });
export const textBlockOf = (texts: TextBytes, valid: Mask = null): TextBlock => ({ ...texts, form: "text", valid });

function textsInScratch(scratch: Scratch, strings: readonly string[]): TextBytes {
  const { bytes, starts, ends, charset } = encodeTexts(strings);
  return { bytes: scratch.near(bytes), starts: scratch.near(starts), ends: scratch.near(ends), charset };
}

/** Reads the cell of a row that is not null. */
export function cellReader(block: Block, count: number): (row: number) => Cell {
  switch (block.form) {
    case "truths":
      return (row) => block.data[row] !== 0;
    case "wide": {
      const storage = { kind: "int128", data: block.data } as const;
      return (row) => numberAt(storage, row);
    }
    case "text": {
      const texts = decodeTexts(block, 0, count);
      return (row) => texts[row];
    }
    default:
      return (row) => block.data[row];
  }
}

export function blockOfCells(scratch: Scratch, type: DataType, cells: readonly Cell[]): Block {
  const count = cells.length;
  const valid = cells.includes(null) ? scratch.bytes(count) : null;
  if (valid) for (let row = 0; row < count; row++) valid[row] = cells[row] === null ? 0 : 1;
  if (holdsCells(type)) return { form: "cells", data: cells, valid };
  if (type.kind === "string")
    return textBlockOf(
      textsInScratch(
        scratch,
        cells.map((cell) => (cell ?? "") as string),
      ),
      valid,
    );
  if (cells.some((cell) => typeof cell === "bigint")) {
    const wide = { kind: "int128", data: scratch.longs(2 * count) } as const;
    for (let row = 0; row < count; row++) setWide(wide, row, (cells[row] ?? 0) as Exact);
    return widesOf(wide.data, valid);
  }
  const data = type.kind === "boolean" ? scratch.bytes(count) : scratch.floats(count);
  for (let row = 0; row < count; row++) data[row] = cells[row] as number;
  return data instanceof Uint8Array ? truthsOf(data, valid) : doublesOf(data, valid);
}

/** The same cell in every row. */
export function constantBlock(context: Context, type: DataType, cell: Cell): Block {
  const { scratch, count } = context;
  const valid = cell === null ? scratch.filledBytes(count, 0) : null;
  if (holdsCells(type)) return { form: "cells", data: new Array<Cell>(count).fill(cell), valid };
  if (type.kind === "boolean") return truthsOf(scratch.filledBytes(count, cell ? 1 : 0), valid);
  if (type.kind !== "string") return { ...context.constant((cell ?? 0) as Exact), valid };
  const { bytes, charset } = textsInScratch(scratch, [(cell ?? "") as string]);
  return textBlockOf(
    { bytes, starts: scratch.filledInts(count, 0), ends: scratch.filledInts(count, bytes.length), charset },
    valid,
  );
}
