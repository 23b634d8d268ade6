import { fail } from "./errors.js";

/** Edits between two texts, counting a swap of neighbours as one. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const current = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const substitution = previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1);
      current[j] = Math.min(previous[j] + 1, current[j - 1] + 1, substitution, swapped ? twoBack[j - 2] + 1 : Infinity);
    }
    [twoBack, previous] = [previous, current];
  }
  return previous[b.length];
}

const simplified = (name: string): string => name.slice(0, 100).toLowerCase().replace(/[\s_]/g, "");

/** ` Did you mean "x"?` for the nearest candidate, or nothing when none is near. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  const wanted = simplified(name);
  let best: string | undefined;
  let bestDistance = Math.floor(wanted.length / 3) + 1;
  for (const candidate of candidates) {
    const distance = editDistance(wanted, simplified(candidate));
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? "" : ` Did you mean ${JSON.stringify(best)}?`;
}

/** Names for a message, cut short when there are many. */
export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 30).join(", ") || "(none)";
  return names.length > 30 ? `${shown} and ${names.length - 30} more` : shown;
}

export function checkOptionName(key: string, known: readonly string[], place: string): void {
  if (known.includes(key)) return;
  const problem = `Unknown option ${JSON.stringify(key)} in ${place}.`;
  fail("INVALID_ARGUMENT", `${problem}${didYouMean(key, known)} Options: ${known.join(", ")}.`);
}
