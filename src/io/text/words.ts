const lowered = (words: string): string[] => words.split(" ");

const NULL_WORDS = new Set([
  "",
  ...lowered("na n/a n.a. <na> null (null) nil none nat \\n - -- – — ? ."),
  ...lowered("#n/a #na #nv #div/0! #value! #ref! #name? #num! #null!"),
]);

/** Words that mean "no value" among numbers, dates or booleans. Among other text they are text: NA is Namibia. */
export const isNullWord = (text: string): boolean => text.length < 12 && NULL_WORDS.has(text.trim().toLowerCase());

const pairs = (words: string): [string, boolean][] => lowered(words).map((word, index) => [word, index % 2 === 0]);

const CLEAR_BOOLEANS = new Map(pairs("true false yes no wahr falsch vrai faux verdadero falso"));
const ALL_BOOLEANS = new Map([...CLEAR_BOOLEANS, ...pairs("t f y n 1 0 on off")]);

/** Single letters and digits count only where the user has said that the column is boolean. */
export const readBoolean = (text: string, isDeclared: boolean): boolean | undefined =>
  text.length < 12 ? (isDeclared ? ALL_BOOLEANS : CLEAR_BOOLEANS).get(text.trim().toLowerCase()) : undefined;
