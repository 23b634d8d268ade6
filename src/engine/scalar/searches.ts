// Searches for a constant in blocks of bytes. Where what is sought differs by row, the block goes row by row.
import { constantText } from "../../../plan/functions/scalars/signatures.js";
import { likeStretches } from "../../../plan/values/like.js";
import type { Doubles } from "../vector/blocks.js";
import { checkTextSize, encodeTexts } from "../vector/text-bytes.js";
import { type BlockFunction, type Context, type TextBlock, type Truths, textBlockOf, truthsOf } from "./block.js";
import { STRING_BLOCKS, wellFormed } from "./strings.js";

const [ANY_TEXT, ANY_CHARACTER] = [-1, -2];

function matchLike({ scratch, count }: Context, { bytes, starts, ends }: TextBlock, pattern: string): Truths {
  const steps = likeStretches(pattern).flatMap((stretch, index) => [
    ...(index > 0 ? [ANY_TEXT] : []),
    ...stretch.flatMap((character) => (character === null ? [ANY_CHARACTER] : [...encodeTexts([character]).bytes])),
  ]);
  const out = scratch.bytes(count);
  scratch.loops.matchWildcards(bytes, starts, ends, scratch.near(Int32Array.from(steps)), steps.length, count, out);
  return truthsOf(out);
}

const like: BlockFunction = (context, { args }, text: TextBlock) => {
  const pattern = constantText(args[1]);
  return pattern === undefined ? undefined : matchLike(context, text, pattern);
};

const ilike: BlockFunction = (context, node, text: TextBlock) => {
  const pattern = constantText(node.args[1]);
  if (pattern === undefined) return undefined;
  const lower = STRING_BLOCKS.lower(context, node, text);
  return lower && matchLike(context, lower as TextBlock, pattern.toLowerCase());
};

const splitPart: BlockFunction = (
  { scratch, count, needed },
  { args },
  text: TextBlock,
  { bytes }: TextBlock,
  places: Doubles,
) => {
  if (!constantText(args[1]) || scratch.loops.hasZero(places.data, needed, count)) return undefined;
  const [starts, ends] = [scratch.ints(count), scratch.ints(count)];
  scratch.loops.splitTexts(text.bytes, text.starts, text.ends, bytes, bytes.length, places.data, count, starts, ends);
  return textBlockOf({ ...text, starts, ends });
};

const replace: BlockFunction = (
  { scratch, count },
  { args },
  text: TextBlock,
  { bytes: part }: TextBlock,
  other: TextBlock,
) => {
  if (!constantText(args[1]) || constantText(args[2]) === undefined) return undefined;
  const { loops } = scratch;
  const [starts, ends] = [scratch.filledInts(count, 0), scratch.ints(count)];
  const gain = other.bytes.length - part.length;
  const gained = gain > 0 ? gain * loops.countParts(text.bytes, text.starts, text.ends, part, part.length, count) : 0;
  const bytes = scratch.bytes(checkTextSize(loops.addSizes(text.starts, text.ends, count, starts) + gained));
  loops.replaceParts(
    text.bytes,
    text.starts,
    text.ends,
    part,
    part.length,
    other.bytes,
    other.bytes.length,
    count,
    bytes,
    starts,
    ends,
  );
  return textBlockOf({ bytes, starts, ends, charset: Math.max(text.charset, other.charset) });
};

export const SEARCH_BLOCKS = {
  like: wellFormed(like),
  ilike: wellFormed(ilike),
  splitPart: wellFormed(splitPart),
  replace: wellFormed(replace),
} satisfies Record<string, BlockFunction>;
