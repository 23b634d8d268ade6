// Comparisons and tests on blocks. `plan/functions/scalars/logic.ts` says what each means.

import type { Scratch } from "../runtime/scratch.js";
import { asWide, both, doublesOf, inverted, type Numbers, readDoubles } from "../vector/blocks.js";
import { storageOfCodes } from "../vector/storage.js";
import type { Mask } from "../vector/vector.js";
import { type Block, type BlockFunction, type Context, type Truths, truthsOf } from "./block.js";
import { ifElse } from "./choose.js";

/** The outcomes that give true, as bits. */
export const [LESS, EQUAL, GREATER] = [1, 2, 4];

export const asNumbers = ({ scratch, count }: Context, block: Numbers | Truths): Numbers =>
  block.form === "truths" ? doublesOf(readDoubles(scratch, storageOfCodes(block.data), 0, count)) : block;

export function compare(context: Context, a: Block, b: Block, outcomes: number): Uint8Array | undefined {
  const { scratch, count } = context;
  const { loops } = scratch;
  if (a.form === "cells" || b.form === "cells") return undefined;
  const out = scratch.bytes(count);
  if (a.form === "text" && b.form === "text")
    loops.compareTexts(a.bytes, a.starts, a.ends, b.bytes, b.starts, b.ends, outcomes, count, out);
  else {
    const [x, y] = [a, b].map((side) => asNumbers(context, side as Numbers | Truths));
    if (x.form === "doubles" && y.form === "doubles") loops.compare(x.data, y.data, outcomes, count, out);
    else loops.compareWide(asWide(scratch, x), asWide(scratch, y), outcomes, count, out);
  }
  return out;
}

const comparison =
  (outcomes: number): BlockFunction =>
  (context, _node, a: Block, b: Block) => {
    const out = compare(context, a, b, outcomes);
    return out && truthsOf(out);
  };

function either(scratch: Scratch, a: Uint8Array, b: Uint8Array): Uint8Array {
  const out = scratch.bytes(a.length);
  scratch.loops.eitherBytes(a, b, a.length, out);
  return out;
}

export const nullsOf = ({ scratch, count }: Context, valid: Mask): Uint8Array =>
  valid ? inverted(scratch, valid) : scratch.filledBytes(count, 0);

/** The rows where a boolean is the wanted one, and so not null. */
export const rowsWhere = (scratch: Scratch, { data, valid }: Truths, wanted: boolean): Uint8Array =>
  both(scratch, wanted ? data : inverted(scratch, data), valid) as Uint8Array;

/** Three-valued logic: one side decides when it is false for `and`, or true for `or`. */
export function connect(scratch: Scratch, a: Truths, b: Truths, decisive: boolean): Truths {
  if (!a.valid && !b.valid)
    return truthsOf(decisive ? either(scratch, a.data, b.data) : (both(scratch, a.data, b.data) as Uint8Array));
  const decided = either(scratch, rowsWhere(scratch, a, decisive), rowsWhere(scratch, b, decisive));
  return truthsOf(
    decisive ? decided : inverted(scratch, decided),
    either(scratch, decided, both(scratch, a.valid, b.valid) as Uint8Array),
  );
}

const eqNullSafe: BlockFunction = (context, _node, a: Block, b: Block) => {
  const { scratch } = context;
  const equal = compare(context, a, b, EQUAL);
  const bothNull = both(scratch, nullsOf(context, a.valid), nullsOf(context, b.valid)) as Uint8Array;
  return (
    equal && truthsOf(either(scratch, both(scratch, equal, both(scratch, a.valid, b.valid)) as Uint8Array, bothNull))
  );
};

/** One comparison per candidate. A long list of literals never comes here; see `evaluate.ts`. */
const isIn: BlockFunction = (context, _node, value: Block, ...candidates: Block[]) => {
  const { scratch, count } = context;
  let found = truthsOf(scratch.filledBytes(count, 0), value.valid);
  for (const candidate of candidates) {
    const equal = compare(context, value, candidate, EQUAL);
    if (!equal) return undefined;
    found = connect(scratch, found, truthsOf(equal, both(scratch, value.valid, candidate.valid)), true);
  }
  return found;
};

/** `outcome` is how a value compares with those that it beats. Any value beats null. */
const extreme =
  (outcome: number): BlockFunction =>
  (context, _node, first: Block, ...others: Block[]) => {
    const { scratch } = context;
    let best = first;
    for (const other of others) {
      const beats = compare(context, other, best, outcome);
      if (!beats) return undefined;
      const wins = both(
        scratch,
        best.valid ? either(scratch, beats, inverted(scratch, best.valid)) : beats,
        other.valid,
      );
      best = ifElse(context, wins as Uint8Array, other, best);
    }
    return best;
  };

const nullIf: BlockFunction = (context, _node, value: Block, other: Block) => {
  const { scratch } = context;
  const equal = compare(context, value, other, EQUAL);
  return (
    equal && {
      ...value,
      valid: both(scratch, value.valid, inverted(scratch, both(scratch, equal, other.valid) as Uint8Array)),
    }
  );
};

export const LOGIC_BLOCKS = {
  greatest: extreme(GREATER),
  least: extreme(LESS),
  nullIf,
  eq: comparison(EQUAL),
  ne: comparison(LESS | GREATER),
  lt: comparison(LESS),
  le: comparison(LESS | EQUAL),
  gt: comparison(GREATER),
  ge: comparison(GREATER | EQUAL),
  eqNullSafe,
  isIn,
  not: ({ scratch }, _node, { data }: Truths) => truthsOf(inverted(scratch, data)),
  isNull: (context, _node, { valid }: Block) => truthsOf(nullsOf(context, valid)),
  isNotNull: ({ scratch, count }, _node, { valid }: Block) => truthsOf(valid ?? scratch.filledBytes(count, 1)),
} satisfies Record<string, BlockFunction>;
