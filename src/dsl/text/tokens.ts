import { type ErrorCode, fail } from "../../../plan/errors.js";

interface Token {
  /** A `quoted` name is in backticks. */
  readonly kind: "number" | "string" | "quoted" | "word" | "symbol" | "end";
  /** As written, quotes included. */
  readonly text: string;
  readonly position: number;
}

const MAX_LENGTH = 1_000_000;
const KINDS = ["number", "string", "quoted", "word", "symbol"] as const;
const BLANK = /(?:\s+|--[^\n]*|\/\*.*?\*\/)*/sy;
/** A group for each of `KINDS`. */
const TOKEN =
  /((?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?\w*)|(r'[^']*'|r"[^"]*"|'(?:[^'\\]|\\.|'')*'|"(?:[^"\\]|\\.|"")*")|(`(?:[^`]|``)*`)|([\p{L}_][\p{L}\p{M}\p{N}_]*)|(<=>|[<>!=]=|<>|\|\||&&|::|\/\*|.)/isuy;

const ADVICE: Record<string, string> = {
  "&&": " Write AND.",
  "&": " Write AND.",
  "|": " Write OR.",
  "=": " Compare with a single =.",
  ".": " Put a name with dots or spaces in `backticks`, or read a field with getField(user, 'name').",
};

/** Reads expression text one token at a time, and words the errors that point into it. */
export class Tokens {
  readonly #text: string;
  current: Token;

  constructor(text: string) {
    this.#text = text;
    if (text.length > MAX_LENGTH) {
      fail("LIMIT_EXCEEDED", `Expression text can have ${MAX_LENGTH} characters. Join to a frame of values instead.`);
    }
    this.current = this.#read(0);
  }

  #read(from: number): Token {
    BLANK.lastIndex = from;
    BLANK.test(this.#text);
    const position = BLANK.lastIndex;
    TOKEN.lastIndex = position;
    const groups = TOKEN.exec(this.#text);
    if (!groups) return { kind: "end", text: "", position };
    const token = { kind: KINDS[groups.findLastIndex(Boolean) - 1], text: groups[0], position };
    return /^(['"`]|\/\*)$/.test(token.text) ? this.refuse(`This ${token.text} is never closed.`, token) : token;
  }

  get following(): Token {
    return this.#read(this.current.position + this.current.text.length);
  }

  /** Whether an interval starts here, and not a column of that name. */
  get atInterval(): boolean {
    if (this.word !== "interval") return false;
    const after = ({ position, text }: Token): Token => this.#read(position + text.length);
    const { following } = this;
    if (following.text !== "-") return following.kind === "number" || following.kind === "string";
    return /^(year|month|week|day|hour|minute|(milli)?second)s?$/i.test(after(after(following)).text);
  }

  /** The current token in lower case, to compare with keywords and symbols. */
  get word(): string {
    return this.current.text.toLowerCase();
  }

  take(): Token {
    const taken = this.current;
    this.current = this.following;
    return taken;
  }

  /** Takes a keyword or symbol if it is next. Given several, the rest must then follow. */
  accept(first: string, ...rest: string[]): boolean {
    if (this.word !== first) return false;
    this.take();
    for (const word of rest) this.expect(word);
    return true;
  }

  expect<Word extends string>(...choices: Word[]): Word {
    const found = choices.find((choice) => this.accept(choice));
    return found ?? this.unexpected(choices.map((choice) => `"${choice.toUpperCase()}"`).join(" or "));
  }

  list<Item>(readItem: () => Item): Item[] {
    const items = [readItem()];
    while (this.accept(",")) items.push(readItem());
    return items;
  }

  unexpected(wanted: string): never {
    const { kind, text } = this.current;
    const found = kind === "end" ? "the end" : JSON.stringify(text.slice(0, 40));
    return this.refuse(`Expected ${wanted}, but found ${found}.${kind === "symbol" ? (ADVICE[text] ?? "") : ""}`);
  }

  refuse(problem: string, { position }: Token = this.current, code: ErrorCode = "SYNTAX_ERROR"): never {
    const start = Math.max(0, position - 60);
    const excerpt = this.#text.slice(start, position + 40).replace(/\s/g, " ");
    return fail(code, `${problem} At position ${position + 1}:\n  ${excerpt}\n  ${" ".repeat(position - start)}^`);
  }
}
