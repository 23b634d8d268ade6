import { BOOLEAN, INT, STRING } from "../../types.js";
import { castTo } from "../coercion.js";
import { type ScalarRecord, TOTAL } from "./record.js";
import { fixed, TEXT, WHOLE } from "./signatures.js";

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
function trimSpaces(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && text[start] === " ") start++;
  while (start < end && text[end - 1] === " ") end--;
  return text.slice(start, end);
}

const CHANGE = { ...TOTAL, ...fixed(STRING, TEXT) };
const SEARCH = { ...TOTAL, ...fixed(BOOLEAN, TEXT, TEXT) };

export const STRINGS = {
  lower: { ...CHANGE, meaning: () => (text: string) => text.toLowerCase() },
  upper: { ...CHANGE, meaning: () => (text: string) => text.toUpperCase() },
  trim: { ...CHANGE, meaning: () => trimSpaces },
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
} satisfies Record<string, ScalarRecord>;
