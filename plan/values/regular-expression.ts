// Regular expressions are JavaScript's, by code point. Replacements are Spark's.
import { describeValue, fail, reasonOf } from "../errors.js";

const LEADING_FLAGS = /^\(\?([ims]+)\)/;
/** An escape, a class, a count, or one character. */
export const PATTERN_TOKEN = /\\[pPu]\{[^}]*\}|\\.|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|./gsu;

const plain = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

/** JavaScript's Unicode mode refuses some harmless spellings that Java takes, such as `\-`, `[\w-.]` and a lone `}`. */
function inUnicodeMode(token: string): string {
  if (token === "]" || token === "}") return plain(token);
  return token.replace(/\\([^a-zA-Z\d])|(\\[dswDSW])-/gu, (_, mark?: string, set?: string) =>
    mark ? plain(mark) : `${set}\\-`,
  );
}

export interface RegularExpression {
  /** It has the flag `g`, so it remembers where it stopped. */
  readonly search: RegExp;
  readonly groups: number;
}

export function regularExpression(pattern: string): RegularExpression {
  const flags = [...new Set(LEADING_FLAGS.exec(pattern)?.[1])].join("");
  const source = pattern.replace(LEADING_FLAGS, "").replace(PATTERN_TOKEN, inUnicodeMode);
  try {
    const search = new RegExp(source, `gu${flags}`);
    return { search, groups: (new RegExp(`|${source}`, "u").exec("") as RegExpExecArray).length - 1 };
  } catch (cause) {
    const reason = reasonOf(cause).split(": ").at(-1);
    return fail("INVALID_ARGUMENT", `${describeValue(pattern)} is not a JavaScript regular expression: ${reason}.`, {
      cause,
    });
  }
}

export function checkGroup(group: number, groups: number): number {
  if (group >= 0 && group <= groups) return group;
  const has = `${groups} group${groups === 1 ? "" : "s"}`;
  return fail("INVALID_ARGUMENT", `There is no group ${group} in a pattern with ${has}. Group 0 is the whole match.`);
}

/** Plain text and the numbers of groups. `$1` is a group, and a backslash makes the next character plain. */
export function replacementParts(replacement: string, groups: number): (string | number)[] {
  return [...replacement.matchAll(/\$(\d+)|\\(.)|[^$\\]+|./gs)].flatMap(([token, digits, escaped]) => {
    if (token === "$" || token === "\\") {
      const problem = `The replacement ${describeValue(replacement)} has a lone ${token}.`;
      fail("INVALID_ARGUMENT", `${problem} Write $1 for a group, and a backslash before a plain $ or backslash.`);
    }
    if (digits === undefined) return [escaped ?? token];
    // As in Java, the number is the longest that names a group.
    let length = 1;
    while (length < digits.length && Number(digits.slice(0, length + 1)) <= groups) length++;
    return [checkGroup(Number(digits.slice(0, length)), groups), digits.slice(length)];
  });
}
