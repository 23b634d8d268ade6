import { fail } from "../../errors.js";
import { formatExpression } from "../../format.js";
import type { Expression, Scalar } from "../../logical.js";
import { BOOLEAN, INT, listOf, STRING } from "../../types.js";
import { castTo, literal } from "../coercion.js";
import { countingFromOne, indexAt, placeCanBeZero } from "./places.js";
import { COMPUTED, type Meaning, type ScalarRecord, type Signature, TOTAL } from "./record.js";
import { constantNumber, fixed, TEXT, WHOLE, withDefaults } from "./signatures.js";

type Part = string | string[] | null;

/** Something to index by code point. */
const charactersOf = (text: string): string | string[] => (/[\ud800-\udfff]/.test(text) ? [...text] : text);

/** Counts from 1, or from the end when negative. Position 0 is the start too. */
function substring(text: string, position: number, length = Infinity): string {
  const characters = charactersOf(text);
  const start = position > 0 ? position - 1 : position < 0 ? characters.length + position : 0;
  const part = characters.slice(Math.max(start, 0), Math.max(start + length, 0));
  return typeof part === "string" ? part : part.join("");
}

/** Spark trims spaces only. */
const trimming =
  (atStart: boolean, atEnd: boolean) =>
  () =>
  (text: string): string => {
    let start = 0;
    let end = text.length;
    while (atStart && start < end && text[start] === " ") start++;
    while (atEnd && start < end && text[end - 1] === " ") end--;
    return text.slice(start, end);
  };

/** Well below the longest string that any runtime can hold. */
const LONGEST_PADDED = 100_000_000;

const padding =
  (atStart: boolean): Meaning =>
  (node) =>
  (text: string, length: number, pad: string) => {
    if (length > LONGEST_PADDED)
      fail(
        "LIMIT_EXCEEDED",
        `${formatExpression(node)} would have ${length} characters; the most is ${LONGEST_PADDED}.`,
      );
    const [missing, padLength] = [length - charactersOf(text).length, charactersOf(pad).length];
    if (missing <= 0 || pad === "") return substring(text, 1, length);
    const fill = pad.repeat(Math.floor(missing / padLength)) + substring(pad, 1, missing % padLength);
    return atStart ? fill + text : text + fill;
  };

const splitPart: Meaning = (node) => (text: string, separator: string, place: number) =>
  (separator === "" ? [text] : text.split(separator)).at(indexAt(place, node)) ?? "";

/** The elements of a list count as values of their own. */
const WITH_SEPARATOR: Signature = {
  arity: [2, Infinity],
  resolve: ([first, separator, ...others], check) => {
    const asText = (value: Expression): Expression =>
      castTo(value, value.type.kind === "list" ? listOf(STRING) : STRING);
    const args = [asText(first), check.expect("string", separator), ...others.map(asText)];
    return { args, type: STRING, nullable: args[1].nullable };
  },
};

const PADDED = {
  ...COMPUTED,
  ...withDefaults(fixed(STRING, TEXT, WHOLE, TEXT), literal(" ", STRING)),
  canFail: ({ args }: Scalar) => (constantNumber(args[1]) ?? Infinity) > LONGEST_PADDED,
};
const CHANGE = { ...TOTAL, ...fixed(STRING, TEXT) };
const SEARCH = { ...TOTAL, ...fixed(BOOLEAN, TEXT, TEXT) };

export const STRINGS = {
  lower: { ...CHANGE, meaning: () => (text: string) => text.toLowerCase() },
  upper: { ...CHANGE, meaning: () => (text: string) => text.toUpperCase() },
  trim: { ...CHANGE, meaning: trimming(true, true) },
  ltrim: { ...CHANGE, meaning: trimming(true, false) },
  rtrim: { ...CHANGE, meaning: trimming(false, true) },
  length: { ...TOTAL, ...fixed(INT, TEXT), meaning: () => (text: string) => charactersOf(text).length },
  substring: { ...TOTAL, ...fixed(STRING, TEXT, WHOLE, WHOLE), arity: [2, 3], meaning: () => substring },
  contains: { ...SEARCH, meaning: () => (text: string, part: string) => text.includes(part) },
  startsWith: { ...SEARCH, meaning: () => (text: string, part: string) => text.startsWith(part) },
  endsWith: { ...SEARCH, meaning: () => (text: string, part: string) => text.endsWith(part) },
  concat: {
    ...TOTAL,
    arity: [1, Infinity],
    resolve: (args) => ({ args: args.map((arg) => castTo(arg, STRING)), type: STRING }),
    meaning:
      () =>
      (...parts: string[]) =>
        parts.join(""),
  },
  concatWs: {
    ...TOTAL,
    ...WITH_SEPARATOR,
    seesNulls: true,
    meaning:
      () =>
      (first: Part, separator: string | null, ...others: Part[]) =>
        separator === null
          ? null
          : [first, ...others]
              .flat()
              .filter((part) => part !== null)
              .join(separator),
  },
  replace: {
    ...TOTAL,
    ...withDefaults(fixed(STRING, TEXT, TEXT, TEXT), literal("", STRING)),
    meaning: () => (text: string, part: string, replacement: string) =>
      part === "" ? text : text.split(part).join(replacement),
  },
  splitPart: {
    ...COMPUTED,
    ...countingFromOne(fixed(STRING, TEXT, TEXT, WHOLE)),
    canFail: placeCanBeZero,
    meaning: splitPart,
  },
  lpad: { ...PADDED, meaning: padding(true) },
  rpad: { ...PADDED, meaning: padding(false) },
} satisfies Record<string, ScalarRecord>;
