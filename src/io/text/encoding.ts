import { describeValue, fail } from "../../../plan/errors.js";
import { builtin } from "../../engine/platform.js";
import { decodeUtf8, encodeUtf8, hasMark, joinBytes, viewOf } from "../bytes.js";
import { MAX_WORD_LENGTH, WesternWords } from "./western-words.js";

/** Windows-1252 from 0x80 to 0x9F. Some Node versions decode these bytes as Latin-1's control characters. */
const WINDOWS_SIGNS = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";
const WINDOWS = "windows-1252";

/** What Western text does not hold, but other code pages give when they are read as Windows-1252. */
const NOT_WESTERN = /[\x81\x8d\x8f\x90\x9d‚ƒˆ]|[¡-ÿ]{4}|[a-z][„†‡‰‹ŠŒŽŸ]|[a-z][¡-¬¯-³¶¸¹¼-¿”›][a-z]/;
const UTF8_SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/;

export const countLines = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

const native = builtin("buffer");

function isAscii(bytes: Uint8Array): boolean {
  if (native?.isAscii) return native.isAscii(bytes);
  const view = viewOf(bytes);
  const whole = bytes.length - (bytes.length % 8);
  let bits = 0;
  for (let at = 0; at < whole; at += 8) bits |= view.getInt32(at, true) | view.getInt32(at + 4, true);
  for (let at = whole; at < bytes.length; at++) bits |= bytes[at];
  return (bits & 0x80808080) === 0;
}

function latin1(bytes: Uint8Array): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += 8192) {
    text += String.fromCharCode.apply(null, bytes.subarray(start, start + 8192) as unknown as number[]);
  }
  return text;
}

const withWindowsSigns = (text: string): string =>
  text.replace(/[\x80-\x9f]/g, (control) => WINDOWS_SIGNS[control.charCodeAt(0) - 0x80]);

function encodingNamed(name: string): string {
  try {
    return new TextDecoder(name.replace(/^utf-?16-?([lb]e)$/i, "utf-16$1")).encoding;
  } catch (cause) {
    const examples = '"utf-8", "utf-16le", "windows-1251" or "shift_jis"';
    return fail("INVALID_ARGUMENT", `Unknown encoding ${describeValue(name)}. Use a label such as ${examples}.`, {
      cause,
    });
  }
}

/** UTF-16 without a byte-order mark shows in the zero half of each ASCII character. */
function unmarkedUtf16(start: Uint8Array): string | undefined {
  const zeros = [0, 0];
  const length = Math.min(start.length, 512);
  for (let i = 0; i < length; i++) if (start[i] === 0) zeros[i % 2]++;
  if (zeros[1] > length / 4 && zeros[0] < length / 32) return "utf-16le";
  return zeros[0] > length / 4 && zeros[1] < length / 32 ? "utf-16be" : undefined;
}

/** Where the last, possibly unfinished, character of UTF-8 starts; the length if it is ASCII. */
function lastCharacterStart(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= 0 && at >= bytes.length - 4 && bytes[at] >= 0x80; at--) {
    if (bytes[at] >= 0xc0) return at;
  }
  return bytes.length;
}

/** Turns a file's chunks into valid UTF-8, and finds its encoding on the way. */
export class Transcoder {
  /** Undefined while every byte so far is ASCII. */
  encoding: string | undefined;
  isGuessed: boolean;
  private decoder: TextDecoder | undefined;
  private held: Uint8Array | undefined;
  private readonly words = new WesternWords(withWindowsSigns);

  constructor(
    private readonly label: string,
    given: string | undefined,
  ) {
    this.encoding = given === undefined ? undefined : encodingNamed(given);
    this.isGuessed = given === undefined;
  }

  /** `lineNow` gives the line on which `chunk` starts. The first chunk must hold any byte-order mark whole. */
  convert(chunk: Uint8Array, isLast: boolean, lineNow: () => number): Uint8Array {
    let bytes = this.held === undefined ? this.afterMark(chunk) : chunk;
    if (this.held?.length) bytes = joinBytes([this.held, chunk]);
    const mayBeUtf8 = [undefined, "utf-8", WINDOWS].includes(this.encoding);
    const end = mayBeUtf8 && !isLast ? lastCharacterStart(bytes) : bytes.length;
    this.held = bytes.slice(end);
    bytes = bytes.subarray(0, end);
    if (!mayBeUtf8) return this.fromOther(bytes, isLast, lineNow);
    const text = this.encoding === WINDOWS ? this.fromWindows(bytes, lineNow) : this.fromUtf8(bytes, lineNow);
    if (this.isGuessed && this.encoding !== "utf-8") this.checkIsWestern(bytes, isLast, lineNow);
    return text;
  }

  private checkIsWestern(bytes: Uint8Array, isLast: boolean, lineNow: () => number): void {
    if (!this.words.hasEnough) {
      // Of plain ASCII only the end matters, where a word with an accent may start.
      const part = this.encoding === WINDOWS ? bytes : bytes.subarray(-MAX_WORD_LENGTH);
      this.words.add(latin1(part), isLast, (before) => lineNow() + countLines(before));
    }
    const foreign = isLast || this.words.hasEnough ? this.words.verdict() : undefined;
    if (!foreign) return;
    const problem = `the file is not UTF-8, and as Windows-1252 it has words like ${describeValue(foreign.word)}`;
    const others = '"windows-1250" (Central European), "windows-1254" (Turkish) or "windows-1257" (Baltic)';
    const advice = `Set encoding to "${WINDOWS}" if that is right, or else to the file's, such as ${others}.`;
    fail("AMBIGUOUS_FILE", `${this.label}, line ${foreign.line}: ${problem}. ${advice}`);
  }

  private afterMark(start: Uint8Array): Uint8Array {
    const marks = Object.entries({ "utf-8": "\xef\xbb\xbf", "utf-16le": "\xff\xfe", "utf-16be": "\xfe\xff" });
    const [marked, mark = ""] = marks.find(([, mark]) => hasMark(start, mark)) ?? [];
    if (marked) this.isGuessed = false;
    this.encoding = marked ?? this.encoding ?? unmarkedUtf16(start);
    return start.subarray(mark.length);
  }

  private fromUtf8(bytes: Uint8Array, lineNow: () => number): Uint8Array {
    if (isAscii(bytes)) return bytes;
    try {
      if (!native?.isUtf8?.(bytes)) decodeUtf8(bytes);
      this.encoding = "utf-8";
      return bytes;
    } catch {
      if (this.encoding === undefined && !UTF8_SEQUENCE.test(latin1(bytes))) return this.fromWindows(bytes, lineNow);
      const text = new TextDecoder().decode(bytes);
      return this.refuse(text, text.indexOf("\ufffd"), lineNow, "is not valid UTF-8");
    }
  }

  private fromWindows(bytes: Uint8Array, lineNow: () => number): Uint8Array {
    this.encoding = WINDOWS;
    const raw = latin1(bytes);
    const text = withWindowsSigns(raw);
    const odd = this.isGuessed ? Math.max(text.search(NOT_WESTERN), raw.search(UTF8_SEQUENCE)) : -1;
    if (odd >= 0)
      this.refuse(text, odd, lineNow, "is in a file that is not UTF-8, and does not look like Windows-1252");
    return encodeUtf8(text);
  }

  private fromOther(bytes: Uint8Array, isLast: boolean, lineNow: () => number): Uint8Array {
    this.decoder ??= new TextDecoder(this.encoding, { fatal: true, ignoreBOM: true });
    try {
      return encodeUtf8(this.decoder.decode(bytes, { stream: !isLast }));
    } catch {
      const text = new TextDecoder(this.encoding).decode(bytes);
      return this.refuse(text, text.indexOf("\ufffd"), lineNow, `is cut short, or is not valid ${this.encoding}`);
    }
  }

  private refuse(text: string, at: number, lineNow: () => number, problem: string): never {
    const before = text.slice(0, Math.max(at, 0));
    const near = describeValue(before.slice(-20).replace(/^.*[\r\n]/s, "") + /.{0,20}/.exec(text.slice(at))?.[0]);
    const advice = 'Give the file\'s encoding, such as encoding: "windows-1252" or "shift_jis", or save it as UTF-8.';
    const place = `${this.label}, line ${lineNow() + countLines(before)}`;
    return fail(this.isGuessed ? "AMBIGUOUS_FILE" : "MALFORMED_FILE", `${place}: ${near} ${problem}. ${advice}`);
  }
}
