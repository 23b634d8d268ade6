export type DecimalMark = "." | ",";

export interface SpeltNumber {
  /** As JavaScript writes numbers, with any leading zeros kept. */
  readonly plain: string;
  readonly currency: string;
}

const PLAIN = /^-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/;
export const PLAIN_FRACTION = /^-?(?:0|[1-9]\d{0,14})\.\d{1,99}$/;
const CURRENCY = "\\p{Sc}|(?:US|AU|CA|NZ|HK|MX|NT|[ACRS])\\$";
/** Signs, brackets and a currency may stand on either side of the digits, with spaces between them. */
const DRESSED = new RegExp(
  `^(?:([(+-])\\s*)?(?:(${CURRENCY})\\s*)?(?:([(+-])\\s*)?([\\d.,](?:.*?[\\d.,])??)` +
    `(?:\\s*(--|[)-]))?(?:\\s*(${CURRENCY}))?(?:\\s*([)-]))?$`,
  "u",
);
/** A spreadsheet's accounting format shows zero as a dash beside the currency. */
const DASH_ZERO = new RegExp(`^(?:(${CURRENCY})\\s*[-—]|[-—]\\s*(${CURRENCY}))$`, "u");
/** By the signs before and after the digits, with a 0 for the digits. */
const SIGNS = new Map(Object.entries({ 0: "", "+0": "", "-0": "-", "0-": "-", "(0)": "-" }));
/** Longer than any double needs. It also bounds what the patterns can cost. */
const MAX_LENGTH = 400;

/** Groups of three with one kind of separator, or the Indian groups of two. */
function bodyPattern(separators: string, fraction: string): RegExp {
  const grouped = `[1-9]\\d{0,2}([${separators}\\s'’])\\d{3}(?:\\2\\d{3})*`;
  const indian = separators === "," ? "|[1-9]\\d?(?:,\\d\\d)+,\\d{3}" : "";
  return new RegExp(`^(\\d*|${grouped}${indian})(?:${fraction})?([eE][+-]?\\d+)?$`);
}

const BODIES = { ".": bodyPattern(",", "\\.(\\d*)"), ",": bodyPattern(".", ",(\\d+)") };

const withAsciiSigns = (text: string): string =>
  text.replace(/[−–]/g, "-").replace(/[＋-．０-９]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0));

export const plainNumber = (text: string): SpeltNumber | undefined =>
  text.length <= MAX_LENGTH && PLAIN.test(text) ? { plain: text, currency: "" } : undefined;

function dashZero(text: string): SpeltNumber | undefined {
  const parts = DASH_ZERO.exec(text);
  return parts ? { plain: "0", currency: parts[1] ?? parts[2] } : undefined;
}

/** Reads a number as people write it: `1.234,5`, `$1,200`, `(12.50)`, `7-`, `−3`, `+ £5`, `12,-`, `$ -`. */
export function readNumber(text: string, mark: DecimalMark): SpeltNumber | undefined {
  const simple = mark === "." && plainNumber(text);
  if (simple) return simple;
  if (text.length > MAX_LENGTH) return undefined;
  const dressed = withAsciiSigns(text.trim());
  const parts = DRESSED.exec(dressed);
  if (!parts) return dashZero(dressed);
  const [, outer = "", before = "", inner = "", body, next = "", after = "", last = ""] = parts;
  // In `12.-` the dash stands for no cents, and is not a minus.
  const hasNoCents = next[0] === "-" && body.endsWith(mark);
  const sign = SIGNS.get(`${outer}${inner}0${hasNoCents ? "" : next}${last}`);
  if (sign === undefined || (before && after)) return undefined;
  const [, whole = "", , fraction = "", exponent = ""] = BODIES[mark].exec(hasNoCents ? `${body}00` : body) ?? [];
  if (whole === "" && (fraction === "" || hasNoCents)) return undefined;
  const digits = (whole.replace(/\D/g, "") || "0") + (fraction && `.${fraction}`) + exponent;
  return { plain: sign + digits, currency: before || after };
}

/** NaN and the infinities, as JavaScript, Python, R and Java print them. */
export function readSpecialNumber(text: string): number | undefined {
  if (text.length > 9) return undefined;
  if (/^[+-]?nan$/i.test(text)) return Number.NaN;
  return /^[+-]?(inf|infinity|∞)$/i.test(text) ? (text[0] === "-" ? -Infinity : Infinity) : undefined;
}

/** Digits that name something, and would lose their meaning as a number: `00420`, a phone number, an IP address. */
export const isCode = (text: string, { plain }: SpeltNumber): boolean =>
  /^-?0\d/.test(plain) || (text !== plain && /^\+[\d ]{8,}$|^(?:(?:1\d\d|2[0-5]\d)(?:\.|$)){4}$/.test(text));
