import type { Definition } from "./cell-function.js";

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

export const STRING_FUNCTIONS = {
  lower: () => (text: string) => text.toLowerCase(),
  upper: () => (text: string) => text.toUpperCase(),
  trim: () => trimSpaces,
  length: () => (text: string) => charactersOf(text).length,
  substring: () => substring,
  contains: () => (text: string, part: string) => text.includes(part),
  startsWith: () => (text: string, part: string) => text.startsWith(part),
  endsWith: () => (text: string, part: string) => text.endsWith(part),
  concat:
    () =>
    (...parts: string[]) =>
      parts.join(""),
} satisfies Record<string, Definition>;
