// Functions of strings on blocks of bytes. `plan/functions/scalars/strings.ts` says what each means.
import { constantNumber, constantText } from "../../../plan/functions/scalars/signatures.js";
import { STRING } from "../../../plan/types.js";
import type { Scratch } from "../runtime/scratch.js";
import { both, type Doubles, doublesOf } from "../vector/blocks.js";
import { Charset, checkTextSize, type TextBytes } from "../vector/text-bytes.js";
import type { Mask } from "../vector/vector.js";
import { type Block, type BlockFunction, constantBlock, type TextBlock, textBlockOf, truthsOf } from "./block.js";

/** The same texts where they are kept, and empty ones elsewhere. */
export function keptTexts(scratch: Scratch, texts: TextBytes, kept: Mask): TextBytes {
  if (kept === null) return texts;
  const ends = scratch.ints(kept.length);
  scratch.loops.emptyUnless(kept, texts.starts, texts.ends, kept.length, ends);
  return { ...texts, ends };
}

/** Each row's parts, one after another, in new bytes. */
export function joinTexts(scratch: Scratch, parts: readonly TextBytes[], count: number): TextBytes {
  const { loops } = scratch;
  const [starts, ends] = [scratch.filledInts(count, 0), scratch.ints(count)];
  const size = parts.reduce((total, part) => total + loops.addSizes(part.starts, part.ends, count, starts), 0);
  const bytes = scratch.bytes(checkTextSize(size));
  loops.toOffsets(starts, 0, count, 0);
  scratch.copy(starts, ends);
  for (const part of parts) loops.appendTexts(part.bytes, part.starts, part.ends, count, bytes, ends);
  return { bytes, starts, ends, charset: parts.reduce((widest, { charset }) => Math.max(widest, charset), 0) };
}

/** Halves of surrogate pairs can match or join each other as strings, but not as bytes. */
export const wellFormed =
  (apply: BlockFunction): BlockFunction =>
  (context, node, ...args: Block[]) =>
    args.some((arg) => arg.form === "text" && arg.charset === Charset.broken)
      ? undefined
      : apply(context, node, ...args);

const changingCase =
  (firstLetter: string): BlockFunction =>
  ({ scratch, count, needed }, _node, text: TextBlock) => {
    const copy = joinTexts(scratch, [keptTexts(scratch, text, needed)], count);
    const isAscii = scratch.loops.changeCase(firstLetter.charCodeAt(0), copy.bytes.length, copy.bytes);
    return isAscii ? textBlockOf({ ...copy, charset: Charset.ascii }) : undefined;
  };

const finding =
  (atStart: boolean, atEnd: boolean): BlockFunction =>
  ({ scratch, count }, _node, { bytes, starts, ends }: TextBlock, part: TextBlock) => {
    const out = scratch.bytes(count);
    scratch.loops.findParts(bytes, starts, ends, part.bytes, part.starts, part.ends, atStart, atEnd, count, out);
    return truthsOf(out);
  };

const trimming =
  (atStart: boolean, atEnd: boolean): BlockFunction =>
  ({ scratch, count }, _node, text: TextBlock) => {
    const [starts, ends] = [scratch.ints(count), scratch.ints(count)];
    scratch.loops.trimSpaces(text.bytes, text.starts, text.ends, atStart, atEnd, count, starts, ends);
    return textBlockOf({ ...text, starts, ends });
  };

const length: BlockFunction = ({ scratch, count }, _node, { bytes, starts, ends, charset }: TextBlock) => {
  const out = scratch.floats(count);
  scratch.loops.countCharacters(bytes, starts, ends, charset === Charset.ascii, count, out);
  return doublesOf(out);
};

const substring: BlockFunction = (
  { scratch, count },
  _node,
  text: TextBlock,
  positions: Doubles,
  lengths?: Doubles,
) => {
  const [starts, ends, isAscii] = [scratch.ints(count), scratch.ints(count), text.charset === Charset.ascii];
  scratch.loops.cutTexts(
    text.bytes,
    text.starts,
    text.ends,
    isAscii,
    positions.data,
    lengths?.data ?? null,
    count,
    starts,
    ends,
  );
  return textBlockOf({ ...text, starts, ends });
};

/** Longer results go row by row, which keeps a block's bytes few. */
const LONGEST_FILL = 1000;

/** Each row's fill is the start of one long run of the pad, which must be a constant. */
const padding =
  (atStart: boolean): BlockFunction =>
  (context, node, text: TextBlock, lengths: Doubles) => {
    const { scratch, count } = context;
    const [pad, longest] = [constantText(node.args[2]), constantNumber(node.args[1]) ?? LONGEST_FILL];
    if (pad === undefined || longest > LONGEST_FILL || !context.within(lengths, -Infinity, longest)) return undefined;
    const run = constantBlock(context, STRING, pad.repeat(Math.ceil(Math.max(longest, 0) / ([...pad].length || 1))));
    const [first, missing] = [doublesOf(scratch.filledFloats(count, 1)), scratch.floats(count)];
    scratch.loops.subtract(lengths.data, (length(context, node, text) as Doubles).data, count, missing);
    const parts = [
      substring(context, node, run, first, doublesOf(missing)),
      substring(context, node, text, first, lengths),
    ] as TextBlock[];
    return textBlockOf(joinTexts(scratch, atStart ? parts : parts.reverse(), count));
  };

const concatWs: BlockFunction = ({ scratch, count }, _node, first: Block, separator: TextBlock, ...others: Block[]) => {
  const parts: TextBytes[] = [];
  const begun = scratch.filledBytes(count, 0);
  for (const value of [first, ...others]) {
    if (value.form !== "text") return undefined;
    if (parts.length > 0) parts.push(keptTexts(scratch, separator, both(scratch, begun, value.valid)));
    parts.push(keptTexts(scratch, value, value.valid));
    scratch.loops.eitherBytes(begun, value.valid ?? scratch.filledBytes(count, 1), count, begun);
  }
  return textBlockOf(joinTexts(scratch, parts, count), separator.valid);
};

export const STRING_BLOCKS = {
  lower: changingCase("A"),
  upper: changingCase("a"),
  trim: trimming(true, true),
  ltrim: trimming(true, false),
  rtrim: trimming(false, true),
  lpad: wellFormed(padding(true)),
  rpad: wellFormed(padding(false)),
  concatWs: wellFormed(concatWs),
  length: wellFormed(length),
  substring: wellFormed(substring),
  contains: wellFormed(finding(false, false)),
  startsWith: wellFormed(finding(true, false)),
  endsWith: wellFormed(finding(false, true)),
  concat: wellFormed(({ scratch, count }, _node, ...parts: TextBlock[]) =>
    textBlockOf(joinTexts(scratch, parts, count)),
  ),
} satisfies Record<string, BlockFunction>;
