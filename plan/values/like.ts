// LIKE patterns, in which % is any text and _ is any one character.
import { describeValue, fail } from "../errors.js";

/** The stretches between the percent signs, as characters. Null stands for any character. */
export function likeStretches(pattern: string): (string | null)[][] {
  const stretches: (string | null)[][] = [[]];
  for (const [token, escaped] of pattern.matchAll(/\\([%_\\])|./gsu)) {
    if (token === "\\") {
      const problem = `The pattern ${describeValue(pattern)} has a backslash that is not before %, _ or a backslash.`;
      fail("INVALID_ARGUMENT", `${problem} Double it, or use rlike() for a regular expression.`);
    }
    if (token === "%") stretches.push([]);
    else stretches[stretches.length - 1].push(token === "_" ? null : (escaped ?? token));
  }
  return stretches;
}

/** A stretch has a fixed length, so its first match is as good as any: the cost is at most text × pattern. */
export function likeMatcher(pattern: string): (text: string) => boolean {
  const sourceOf = (character: string | null): string =>
    character === null ? "." : `\\u{${character.codePointAt(0)?.toString(16)}}`;
  const searches = likeStretches(pattern).map(
    (stretch, index, all) =>
      new RegExp(stretch.map(sourceOf).join("") + (index === all.length - 1 ? "$" : ""), index === 0 ? "suy" : "gsu"),
  );
  return (text) => {
    let from = 0;
    for (const search of searches) {
      search.lastIndex = from;
      if (!search.test(text)) return false;
      from = search.lastIndex;
    }
    return true;
  };
}
