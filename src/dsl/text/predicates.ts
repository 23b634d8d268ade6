// The tests that follow a value: IS, IN, BETWEEN and LIKE.
import { literalOf, type Syntax, scalar } from "../../../plan/syntax.js";
import { between } from "../builders/scalars.js";
import { readString } from "./literals.js";
import type { Tokens } from "./tokens.js";

const negatedIf = (negated: boolean, test: Syntax): Syntax => (negated ? scalar("not", test) : test);

function readIs(tokens: Tokens, input: Syntax, readValue: () => Syntax): Syntax {
  const negated = tokens.accept("not");
  if (tokens.accept("distinct", "from")) return negatedIf(!negated, scalar("eqNullSafe", input, readValue()));
  const word = tokens.expect("null", "true", "false", "unknown");
  if (word === "null" || word === "unknown") return scalar(negated ? "isNotNull" : "isNull", input);
  return negatedIf(negated, scalar("eqNullSafe", input, literalOf(word === "true")));
}

/** Only the patterns that are a plain test of text. */
function readLike(tokens: Tokens, input: Syntax): Syntax {
  const start = tokens.current;
  const [, before, text, after] =
    /^(%?)((?:[^%_\\]|\\[%_\\])*)(%?)$/.exec(readString(tokens)) ??
    tokens.refuse("LIKE takes % only at the ends of its pattern, and _ only as \\_.", start, "UNSUPPORTED");
  const fn = before ? (after ? "contains" : "endsWith") : after ? "startsWith" : "eq";
  return scalar(fn, input, literalOf(text.replace(/\\(.)/g, "$1")));
}

/** `input` itself if no test follows. `readValue` stops before AND, and `read` does not. */
export function readPredicate(tokens: Tokens, input: Syntax, readValue: () => Syntax, read: () => Syntax): Syntax {
  if (tokens.accept("is")) return readIs(tokens, input, readValue);
  const negated = tokens.accept("not");
  if (tokens.accept("like")) return negatedIf(negated, readLike(tokens, input));
  if (tokens.accept("in", "(")) {
    const args = [input, ...tokens.list(read)];
    tokens.expect(")");
    return negatedIf(negated, { kind: "scalar", fn: "isIn", args });
  }
  if (!tokens.accept("between")) return negated ? tokens.unexpected("IN, BETWEEN or LIKE") : input;
  const low = readValue();
  tokens.expect("and");
  return negatedIf(negated, between(input, low, readValue()));
}
