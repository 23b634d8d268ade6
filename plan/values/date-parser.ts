// Reads text by a date pattern, as strictly as Spark: `MM` takes two digits, and no text may be left over.
import { daysFromCivil, daysInMonth, microsAt } from "./calendar.js";
import type { Exact } from "./cell.js";
import {
  DAY_NAMES,
  hasLetter,
  type Letter,
  MONTH_NAMES,
  type PatternField,
  patternParts,
  refusePattern,
} from "./date-pattern.js";
import { instantAt, type TimeZone } from "./time-zone.js";

const OFFSET_LETTERS = "XxZ";

/** Numbers of two digits; with one letter, a single digit will do too. */
const TWO_DIGITS: Partial<Record<Letter, [low: string, rest: string]>> = {
  M: ["[1-9]", "1[0-2]"],
  d: ["[1-9]", "[12][0-9]|3[01]"],
  H: ["[0-9]", "1[0-9]|2[0-3]"],
  k: ["[1-9]", "1[0-9]|2[0-4]"],
  K: ["[0-9]", "1[01]"],
  h: ["[1-9]", "1[0-2]"],
  m: ["[0-9]", "[1-5][0-9]"],
  s: ["[0-9]", "[1-5][0-9]"],
};

function sourceOf({ letter, width }: PatternField): string {
  const names = (all: string[]): string => all.map((name) => (width === 4 ? name : name.slice(0, 3))).join("|");
  const digits = TWO_DIGITS[letter];
  if (digits) return width > 2 ? names(MONTH_NAMES) : `${digits[1]}|0${width === 1 ? "?" : ""}${digits[0]}`;
  if (letter === "y") return `[0-9]{${width},${width === 2 ? 2 : Math.max(width, 4)}}`;
  if (letter === "D") return `[0-9]{${width},3}`;
  if (letter === "S") return `[0-9]{1,${width}}`;
  if (letter === "E") return names(DAY_NAMES);
  if (letter === "a") return "AM|PM";
  const minutes = letter === "Z" || width === 2 ? "[0-5][0-9]" : width === 3 ? ":[0-5][0-9]" : "(?:[0-5][0-9])?";
  return `${letter === "X" ? "Z|" : ""}[+-](?:0[0-9]|1[0-8])${minutes}`;
}

export interface DateGrammar {
  /** A regular expression that every engine reads alike, without regard to case. It has a group for each field. */
  readonly source: string;
  readonly fields: readonly PatternField[];
}

export function dateGrammar(pattern: string): DateGrammar {
  const parts = patternParts(pattern);
  const fields = parts.filter((part) => "letter" in part);
  const meanings = fields.map(({ letter }) => letter.replace(/[kKh]/, "H").replace(/[xZ]/, "X"));
  if (new Set(meanings).size < meanings.length) refusePattern(pattern, "has a part twice");
  if (hasLetter(parts, "Q")) refusePattern(pattern, "has a quarter, which can only be written");
  if (hasLetter(parts, "D") && hasLetter(parts, "Md"))
    refusePattern(pattern, "has D, the day of the year, beside a month or day");
  if (hasLetter(parts, "a") && hasLetter(parts, "Hk")) refusePattern(pattern, "has a with an hour of 24");
  const sources = parts.map((part) => {
    if ("letter" in part) return `(${sourceOf(part)})`;
    return "text" in part ? part.text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") : part.bracket === "[" ? "(?:" : ")?";
  });
  return { source: `^${sources.join("")}$`, fields };
}

/** The index of the field that has one of `letters`, or −1. */
export const fieldIndex = ({ fields }: DateGrammar, letters: string): number =>
  fields.findIndex(({ letter }) => letters.includes(letter));

function offsetMicros(text: string): number {
  const digits = text.slice(1).replace(":", "");
  return (text[0] === "-" ? -6e7 : 6e7) * (Number(digits.slice(0, 2)) * 60 + Number(digits.slice(2)));
}

const SHORT_MONTHS = MONTH_NAMES.map((name) => name.slice(0, 3).toLowerCase());

/** Gives a text's instant, or undefined. What the pattern lacks is that of 1970-01-01 00:00 in `zone`. */
export function momentParser(pattern: string, zone: TimeZone): (text: string) => Exact | undefined {
  const grammar = dateGrammar(pattern);
  const matcher = new RegExp(grammar.source, "i");
  const places = ["y", "M", "d", "D", "Hk", "hK", "a", "m", "s", "S", OFFSET_LETTERS].map((letters) =>
    fieldIndex(grammar, letters),
  );
  const century = grammar.fields[places[0]]?.width === 2 ? 2000 : 0;
  return (text) => {
    const found = matcher.exec(text);
    if (!found) return undefined;
    const [
      y,
      m = "1",
      d = 1,
      ordinal = 1,
      hour24 = 0,
      hour12 = 0,
      half = "",
      minute = 0,
      second = 0,
      fraction = "",
      offset,
    ] = places.map((place) => (place < 0 ? undefined : found[place + 1]));
    const year = y === undefined ? 1970 : century + Number(y);
    const month = Number(m) || SHORT_MONTHS.indexOf(m.slice(0, 3).toLowerCase()) + 1;
    const day = daysFromCivil(year, month, Number(d)) + Number(ordinal) - 1;
    if (year < 1 || Number(d) > daysInMonth(year, month) || Number(ordinal) < 1 || day > daysFromCivil(year, 12, 31))
      return undefined;
    const hour = (Number(hour24) % 24) + (Number(hour12) % 12) + (/p/i.test(half) ? 12 : 0);
    const time =
      ((hour * 60 + Number(minute)) * 60 + Number(second)) * 1e6 + Number(fraction.padEnd(6, "0").slice(0, 6));
    return offset === undefined ? instantAt(microsAt(day, time), zone) : microsAt(day, time - offsetMicros(offset));
  };
}
