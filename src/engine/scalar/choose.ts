import { viewAs } from "../runtime/arrays.js";
import { asWide, doublesOf, inverted, type Numbers, widesOf } from "../vector/blocks.js";
import type { Mask } from "../vector/vector.js";
import {
  type Block,
  type CellBlock,
  type Context,
  type TextBlock,
  type Truths,
  textBlockOf,
  truthsOf,
} from "./block.js";
import { joinTexts, keptTexts } from "./strings.js";

/** A branch of `when` or `coalesce`, and the rows that take it. No row takes two. */
export interface Option {
  readonly block: Block;
  readonly rows: Mask;
}

function chooseBytes(
  { scratch, count }: Context,
  options: readonly Option[],
  bytesOf: (block: Block) => Mask,
): Uint8Array {
  const out = scratch.filledBytes(count, 0);
  for (const { block, rows } of options) {
    const source = bytesOf(block);
    if (rows && source) scratch.loops.chooseBytes(rows, source, count, out);
    else scratch.loops.eitherBytes(out, rows ?? source ?? scratch.filledBytes(count, 1), count, out);
  }
  return out;
}

function chooseNumbers({ scratch, count }: Context, options: readonly Option[], valid: Mask): Numbers {
  const isWide = options.some(({ block }) => block.form === "wide");
  const out = isWide ? widesOf(scratch.longs(2 * count), valid) : doublesOf(scratch.floats(count), valid);
  options.forEach(({ block, rows }, index) => {
    const source = isWide ? asWide(scratch, block as Numbers) : (block as Numbers).data;
    if (index === 0 || rows === null) scratch.copy(source, out.data);
    else
      scratch.loops.chooseWords(
        rows,
        viewAs<Int32Array>(Int32Array, source),
        isWide ? 4 : 2,
        count,
        viewAs<Int32Array>(Int32Array, out.data),
      );
  });
  return out;
}

/** Each row's value from its option. A row that takes none means nothing. */
export function choose(context: Context, options: readonly Option[]): Block {
  const { scratch, count } = context;
  const valid = options.some(({ block }) => block.valid) ? chooseBytes(context, options, (block) => block.valid) : null;
  switch (options[0].block.form) {
    case "truths":
      return truthsOf(
        chooseBytes(context, options, (block) => (block as Truths).data),
        valid,
      );
    case "text":
      return textBlockOf(
        joinTexts(
          scratch,
          options.map(({ block, rows }) => keptTexts(scratch, block as TextBlock, rows)),
          count,
        ),
        valid,
      );
    case "cells": {
      const cellAt = (row: number): CellBlock["data"][number] =>
        (options.find(({ rows }) => rows?.[row] !== 0)?.block as CellBlock | undefined)?.data[row] ?? null;
      return { form: "cells", data: Array.from({ length: count }, (_, row) => cellAt(row)), valid };
    }
    default:
      return chooseNumbers(context, options, valid);
  }
}

export const ifElse = (context: Context, rows: Uint8Array, chosen: Block, otherwise: Block): Block =>
  choose(context, [
    { block: otherwise, rows: inverted(context.scratch, rows) },
    { block: chosen, rows },
  ]);
