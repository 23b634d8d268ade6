import { describeValue, fail } from "../../../plan/errors.js";
import { TIMESTAMP } from "../../../plan/types.js";
import { dayOfMicros, timeOfDay } from "../../../plan/values/calendar.js";
import { fitsType, parseDecimal } from "../../../plan/values/exact.js";
import { type DateOrder, type Moment, momentOf, TIME, WEEKDAY, ZONE } from "./moments.js";
import { plainNumber } from "./numbers.js";

/** The user's `dateFormat`. */
export interface DateFormat {
  readonly pattern: string;
  /** Settles the dates of other columns that are spelt with other separators. */
  readonly order: DateOrder | undefined;
  /** Whether it gives a meaning of its own to text that is also a number or an ISO date. */
  readonly claimsPlainText: boolean;
  /** Whether it finds date columns, or reads only those that the user has declared. */
  readonly infers: boolean;
  /** For a count from 1970, the power of ten that turns it into microseconds. */
  readonly epochScale?: number;
  read(text: string): Moment | undefined;
}

const LETTERS: readonly (readonly [RegExp, string])[] = [
  [/^(yyyy|YYYY|uuuu|y)$/, "(?<year>\\d{4})"],
  [/^(yy|YY)$/, "(?<year>\\d\\d)"],
  [/^MMMM?$/, "(?<month>[a-z]{3,9})"],
  [/^MM?$/, "(?<month>\\d\\d?)"],
  [/^(dd?|DD?)$/, "(?<day>\\d\\d?)"],
  [/^(HH?|hh?)$/, "(?<hour>\\d\\d?)"],
  [/^mm?$/, "(?<minute>\\d\\d?)"],
  [/^ss?$/, "(?<second>\\d\\d?)"],
  [/^S+$/, "(?<fraction>\\d{1,9})"],
  [/^a$/, "(?<half>[ap])m"],
  [/^E+$/, WEEKDAY],
  [/^(X+|x+|Z+)$/, `(?<zone>${ZONE})`],
  [/^T$/, "T"],
];

/** Day 25569 is 1970-01-01. Spreadsheets count a 29 February 1900, so they agree with the calendar from day 61. */
function readSerial(text: string): Moment | undefined {
  if (!/^[1-9]\d{0,6}([.,]\d+)?$/.test(text)) return undefined;
  const seconds = Math.round(Number(text.replace(",", ".")) * 86_400);
  const serial = Math.floor(seconds / 86_400);
  return serial < 61 ? undefined : { day: serial - 25_569, time: (seconds % 86_400) * 1e6, offset: null };
}

function epochFormat(pattern: string, epochScale: number): DateFormat {
  const read = (text: string): Moment | undefined => {
    const number = plainNumber(text.replace(/,(?!\d{3}$)/, "."));
    const micros = number && parseDecimal(number.plain, epochScale, "floor");
    if (micros === undefined || !fitsType(micros, TIMESTAMP)) return undefined;
    return { day: dayOfMicros(micros), time: timeOfDay(micros), offset: 0 };
  };
  return { pattern, order: undefined, claimsPlainText: false, infers: false, epochScale, read };
}

function refuse(pattern: string, problem: string): never {
  const letters = "Its letters are yyyy, yy, MMM, MM (month), dd, HH, hh with a, mm (minute), ss, SSS, EEE and XXX";
  const advice = `${letters}, as in "dd/MM/yyyy". For numbers, it is "excel", "epochSeconds" or "epochMillis".`;
  return fail("INVALID_ARGUMENT", `dateFormat ${describeValue(pattern)} ${problem}. ${advice}`);
}

function sourceOf(pattern: string): string {
  const literal = (text: string): string => text.replace(/[^\w\s]/g, "\\$&").replace(/\s/g, "\\s");
  // With no separator between two numbers, only their widths can tell them apart.
  const isPacked = /([yYMdDHhms])(?!\1)[yYMdDHhms]/.test(pattern);
  return pattern.replace(/'([^']*)'|([a-zA-Z])\2*|[^a-zA-Z]/g, (token, inQuotes?: string, letter?: string) => {
    if (letter === undefined) return literal(inQuotes ?? token);
    const source =
      LETTERS.find(([letters]) => letters.test(token))?.[1] ?? refuse(pattern, `has an unknown "${token}"`);
    return isPacked ? source.replace("\\d\\d?)", "\\d\\d)") : source;
  });
}

export function parseDateFormat(pattern: string): DateFormat {
  if (pattern === "excel") return { pattern, order: "dmy", claimsPlainText: true, infers: false, read: readSerial };
  if (pattern === "epochSeconds") return epochFormat(pattern, 6);
  if (pattern === "epochMillis") return epochFormat(pattern, 3);
  const source = sourceOf(pattern);
  const groups: string[] = source.match(/(?<=\(\?<)\w+/g) ?? [];
  const [year, month, day] = ["year", "month", "day"].map((name) => groups.indexOf(name));
  if (year < 0 || month < 0) refuse(pattern, "needs a year and a month");
  if (new Set(groups).size < groups.length) refuse(pattern, "has a part twice");
  const hasTime = groups.length > (day < 0 ? 2 : 3);
  if (hasTime && !groups.includes("hour")) refuse(pattern, "has a time without an hour");
  if (/h/.test(pattern.replace(/'[^']*'/g, "")) && !groups.includes("half")) refuse(pattern, "has hh without a");
  const matcher = new RegExp(`^${source}${hasTime ? "" : TIME}$`, "i");
  return {
    pattern,
    order: day >= 0 && day < month ? "dmy" : year < month ? "ymd" : "mdy",
    claimsPlainText: /^[a-z]*[.,]?[a-z]*$/i.test(pattern) || /^y+-d/i.test(pattern),
    infers: true,
    read: (text) => momentOf(matcher.exec(text)?.groups),
  };
}
