// Reads JSON values as positions in UTF-8 bytes. `JSON.parse` would round large integers, and needs whole strings.
import { describeValue, fail } from "../../../plan/errors.js";
import { decodeUtf8, encodeUtf8, hasMark } from "../bytes.js";
import { limits } from "../limits.js";
import { Kind } from "../text/lists.js";

/** Thrown where a record goes on in bytes that have not come yet. */
export const NEEDS_MORE = Symbol("needs more bytes");

const codesOf = (signs: string): number[] => Array.from(signs, (sign) => sign.charCodeAt(0));

export const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_ARRAY, CLOSE_ARRAY] = codesOf("{}[]");
const [COMMA, COLON, QUOTE, BACKSLASH] = codesOf(',:"\\');
const [LF, CR, SPACE, TAB, MINUS, PLUS, POINT, ZERO, NINE] = codesOf("\n\r \t-+.09");

/** The last three are not JSON, but Python writes them. */
const WORDS = Object.entries({
  null: 0,
  true: Kind.boolean,
  false: Kind.boolean,
  NaN: Kind.number,
  Infinity: Kind.number,
  "-Infinity": Kind.number,
});

export class JsonCursor {
  bytes: Uint8Array = new Uint8Array();
  isLast = false;
  at = 0;
  line = 1;
  /** The text of the last value: a string's content, or anything else as it was written. */
  text: Uint8Array = this.bytes;
  start = 0;
  end = 0;

  constructor(private readonly label: string) {}

  /** Moves past white space, and says whether any byte follows. */
  hasMore(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at];
      if (byte === CR && this.at + 1 === bytes.length && !this.isLast) throw NEEDS_MORE;
      if (byte === LF || (byte === CR && bytes[this.at + 1] !== LF)) this.line++;
      else if (byte !== SPACE && byte !== TAB && byte !== CR) return true;
    }
    return false;
  }

  /** The next byte that is not white space. */
  peek(): number {
    return this.hasMore() ? this.bytes[this.at] : this.runOut();
  }

  skips(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  /** Reads a key and its colon, leaving the key as the last value. */
  key(): void {
    if (this.peek() !== QUOTE) this.refuse("a key in double quotes");
    this.string();
    if (!this.skips(COLON)) this.refuse("a colon");
  }

  /** Whether another item follows, as opposed to `closing`. */
  continues(closing: number): boolean {
    if (this.skips(COMMA)) return true;
    return this.skips(closing) ? false : this.refuse(`a comma or ${String.fromCharCode(closing)}`);
  }

  /** Reads any value and returns its `Kind`, or 0 for null. */
  value(depth = 1): number {
    const first = this.peek();
    if (first === QUOTE) return this.string();
    const start = this.at;
    const kind =
      first === OPEN_OBJECT || first === OPEN_ARRAY ? this.nested(first, depth) : this.number() || this.word();
    this.text = this.bytes;
    this.start = start;
    this.end = this.at;
    return kind;
  }

  refuse(expected: string, advice = "Correct the file there", what = "valid JSON"): never {
    const found = new TextDecoder().decode(this.bytes.subarray(this.at, this.at + 40)).split(/[\r\n]/)[0];
    const problem = `expected ${expected}, but found ${found === "" ? "the end of the line" : describeValue(found)}`;
    return fail("MALFORMED_FILE", `${this.label}, line ${this.line} is not ${what}: ${problem}. ${advice}.`);
  }

  runOut(): never {
    if (!this.isLast) throw NEEDS_MORE;
    return fail(
      "MALFORMED_FILE",
      `${this.label} is cut short: its JSON is unfinished at line ${this.line}. Copy it again.`,
    );
  }

  private nested(opening: number, depth: number): number {
    if (depth > limits.nesting) {
      const problem = `values are nested more than ${limits.nesting} deep`;
      fail("LIMIT_EXCEEDED", `${this.label}, line ${this.line}: ${problem}. Flatten them first.`);
    }
    const closing = opening === OPEN_OBJECT ? CLOSE_OBJECT : CLOSE_ARRAY;
    this.at++;
    for (let more = !this.skips(closing); more; more = this.continues(closing)) {
      if (opening === OPEN_OBJECT) this.key();
      this.value(depth + 1);
    }
    return opening === OPEN_OBJECT ? Kind.object : Kind.array;
  }

  private string(): number {
    const { bytes } = this;
    const start = this.at + 1;
    let isEscaped = false;
    let at = start;
    for (; at < bytes.length && bytes[at] !== QUOTE; at++) {
      if (bytes[at] === BACKSLASH) {
        isEscaped = true;
        at++;
      } else if (bytes[at] === LF || bytes[at] === CR) this.refuse("a string that ends on its own line");
    }
    if (at >= bytes.length) this.runOut();
    this.text = isEscaped ? this.unescaped(at + 1) : bytes;
    this.start = isEscaped ? 0 : start;
    this.end = isEscaped ? this.text.length : at;
    this.at = at + 1;
    return Kind.string;
  }

  private unescaped(end: number): Uint8Array {
    try {
      return encodeUtf8(JSON.parse(decodeUtf8(this.bytes, this.at, end).replaceAll("\t", "\\t")));
    } catch {
      return this.refuse("a string with valid escapes", "Write a backslash as \\\\");
    }
  }

  private afterDigits(from: number): number {
    let at = from;
    while (at < this.bytes.length && this.bytes[at] >= ZERO && this.bytes[at] <= NINE) at++;
    if (at === this.bytes.length) this.runOut();
    return at;
  }

  /** Returns 0, without moving, if no number is here. */
  private number(): number {
    const { bytes } = this;
    let from = bytes[this.at] === MINUS ? this.at + 1 : this.at;
    let at = this.afterDigits(from);
    if (at === from) return 0;
    if (bytes[at] === POINT) {
      from = at + 1;
      at = this.afterDigits(from);
    }
    if (at > from && (bytes[at] | 32) === 101) {
      from = bytes[at + 1] === MINUS || bytes[at + 1] === PLUS ? at + 2 : at + 1;
      at = this.afterDigits(from);
    }
    if (at === from) this.refuse("a number");
    this.at = at;
    return Kind.number;
  }

  private word(): number {
    for (const [word, kind] of WORDS) {
      if (!hasMark(this.bytes, word, this.at)) continue;
      this.at += word.length;
      return kind;
    }
    const rest = String.fromCharCode(...this.bytes.subarray(this.at, this.at + 10));
    return WORDS.some(([word]) => word.startsWith(rest)) ? this.runOut() : this.refuse("a value");
  }
}
