// What stands between operators: constants, names, brackets, CASE, CAST and calls.
import { type BranchSyntax, literalOf, type Offset, type Syntax, scalar } from "../../../plan/syntax.js";
import { filtered } from "../builders/calls.js";
import { functionNamed, syntaxOfCall } from "./functions.js";
import { readMoment, readName, readNumber, readString, readType } from "./literals.js";
import type { Tokens } from "./tokens.js";
import { readInterval, readWindow } from "./windows.js";

type Read = () => Syntax;

/** As in Spark, other keywords may name columns. */
const RESERVED = /^(and|or|as|when|then|else|distinct|select)$/;
const CONSTANTS = new Map([
  ["null", null],
  ["true", true],
  ["false", false],
]);

function readCase(tokens: Tokens, read: Read): Syntax {
  const subject = tokens.word === "when" ? undefined : read();
  const branches: BranchSyntax[] = [];
  tokens.expect("when");
  do {
    const test = read();
    tokens.expect("then");
    branches.push({ when: subject ? scalar("eq", subject, test) : test, value: read() });
  } while (tokens.accept("when"));
  const otherwise = tokens.accept("else") ? read() : undefined;
  tokens.expect("end");
  return { kind: "case", branches, otherwise };
}

function readCast(tokens: Tokens, read: Read): Syntax & { kind: "cast" } {
  const input = read();
  tokens.expect("as");
  const to = readType(tokens);
  tokens.expect(")");
  return { kind: "cast", input, to };
}

const readIgnoreNulls = (tokens: Tokens): boolean =>
  !tokens.accept("respect", "nulls") && tokens.accept("ignore", "nulls");

function readFilter(tokens: Tokens, read: Read): Syntax | undefined {
  if (!tokens.accept("filter", "(", "where")) return undefined;
  const condition = read();
  tokens.expect(")");
  return condition;
}

function readCall(tokens: Tokens, read: Read): Syntax {
  const start = tokens.take();
  tokens.expect("(");
  if (start.text.toLowerCase() === "cast") return readCast(tokens, read);
  if (/^try_?cast$/i.test(start.text)) {
    const { input, to } = readCast(tokens, read);
    return scalar("tryCast", input, literalOf(to));
  }
  const refuse = (problem: string): never => tokens.refuse(problem, start);
  // Before its arguments, which may have a syntax of their own, as in extract(year FROM day).
  functionNamed(start.text, refuse);
  const distinct = tokens.accept("distinct");
  const args: Syntax[] = [];
  let interval: Offset | undefined;
  if (tokens.word !== ")" && !(start.text.toLowerCase() === "count" && tokens.accept("*"))) {
    do {
      if (args.length === 1 && !interval && tokens.atInterval && tokens.take()) interval = readInterval(tokens);
      else args.push(read());
    } while (tokens.accept(","));
  }
  // IGNORE NULLS may stand inside the brackets, or on either side of FILTER.
  const inside = readIgnoreNulls(tokens);
  tokens.expect(")");
  const ignoresEarly = readIgnoreNulls(tokens) || inside;
  const filter = readFilter(tokens, read);
  const ignoreNulls = readIgnoreNulls(tokens) || ignoresEarly;
  let input = syntaxOfCall({ name: start.text, args, interval, distinct, ignoreNulls, refuse });
  if (filter) input = input.kind === "call" ? filtered(input, filter) : refuse("FILTER must follow an aggregate.");
  return tokens.accept("over") ? { kind: "over", input, window: readWindow(tokens, read) } : input;
}

/** `read` reads a whole expression. */
export function readOperand(tokens: Tokens, read: Read): Syntax {
  const { word, current } = tokens;
  if (current.kind === "number") return readNumber(tokens);
  if (current.kind === "string") return literalOf(readString(tokens));
  if (tokens.accept("(")) {
    const inner = read();
    tokens.expect(")");
    return inner;
  }
  if (tokens.accept("case")) return readCase(tokens, read);
  if (current.kind === "word" && tokens.following.text === "(") return readCall(tokens, read);
  if (current.kind === "symbol" || current.kind === "end" || RESERVED.test(word))
    tokens.unexpected("a column or value");
  if (tokens.atInterval)
    tokens.refuse("An INTERVAL is no value of its own. Add it to a date or timestamp, as in t + INTERVAL 1 HOUR.");
  const name = readName(tokens);
  if (CONSTANTS.has(word)) return literalOf(CONSTANTS.get(word));
  if ((word === "date" || word === "timestamp") && tokens.current.kind === "string") return readMoment(tokens, word);
  return { kind: "name", name };
}
