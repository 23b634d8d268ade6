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

/** After ESCAPE comes the character that stands for the backslash. */
function readPattern(tokens: Tokens, readValue: () => Syntax): Syntax {
  const pattern = readValue();
  if (tokens.following.kind !== "string" || !tokens.accept("escape")) return pattern;
  const [mark, ...more] = readString(tokens);
  if (pattern.kind !== "literal" || typeof pattern.value !== "string" || !mark || more.length > 0)
    tokens.refuse("ESCAPE takes one character, after a pattern that is a plain string.");
  const escapes = new RegExp(`\\u{${mark.codePointAt(0)?.toString(16)}}(.?)|\\\\`, "gsu");
  return literalOf(
    pattern.value.replace(escapes, (_, next = "\\") => (next === mark && !"%_\\".includes(mark) ? next : `\\${next}`)),
  );
}

/** `input` itself if no test follows. `readValue` stops before AND, and `read` does not. */
export function readPredicate(tokens: Tokens, input: Syntax, readValue: () => Syntax, read: () => Syntax): Syntax {
  if (tokens.accept("is")) return readIs(tokens, input, readValue);
  const negated = tokens.accept("not");
  // At the very end, such a word is an alias.
  const isTest = tokens.word === "like" || tokens.following.kind !== "end";
  const fn = isTest && (["like", "ilike", "rlike", "regexp"] as const).find((word) => tokens.accept(word));
  if (fn === "rlike" || fn === "regexp") return negatedIf(negated, scalar("rlike", input, readValue()));
  if (fn) return negatedIf(negated, scalar(fn, input, readPattern(tokens, readValue)));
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
