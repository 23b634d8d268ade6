const lowered = (words: string): string[] => words.split(" ");

const NULL_WORDS = new Set([
  "",
  ...lowered("na n/a n.a. <na> null (null) nil none nat \\n - -- – — ? ."),
  // How statistics offices mark a figure that is unknown, withheld or does not apply.
  ...lowered(".. ... … : --- n.a n.d. n/d k.a. (na) (x) [x] [z]"),
  ...lowered("#n/a #na #nv #div/0! #value! #ref! #name? #num! #null!"),
]);

/** Eurostat may add letters that say why a figure is missing. */
const FLAGGED_GAP = /^: ?[a-z]{1,2} *$/;

/** Words that mean "no value" among numbers, dates or booleans. Among other text they are text: NA is Namibia. */
export const isNullWord = (text: string): boolean =>
  text.length < 12 && (NULL_WORDS.has(text.trim().toLowerCase()) || (text[0] === ":" && FLAGGED_GAP.test(text)));

const pairs = (words: string): [string, boolean][] => lowered(words).map((word, index) => [word, index % 2 === 0]);

const CLEAR_BOOLEANS = new Map(pairs("true false yes no wahr falsch vrai faux verdadero falso"));
const ALL_BOOLEANS = new Map([...CLEAR_BOOLEANS, ...pairs("t f y n 1 0 on off")]);

/** Single letters and digits count only where the user has said that the column is boolean. */
export const readBoolean = (text: string, isDeclared: boolean): boolean | undefined =>
  text.length < 12 ? (isDeclared ? ALL_BOOLEANS : CLEAR_BOOLEANS).get(text.trim().toLowerCase()) : undefined;
