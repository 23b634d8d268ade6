// The inside of OVER (...), and intervals.
import { checkFrameSyntax } from "../../../plan/analyzer/offsets.js";
import type { Exclusion } from "../../../plan/logical.js";
import {
  type FrameSyntax,
  INTERVAL_UNITS,
  type Offset,
  type OrderSyntax,
  type Syntax,
  type WindowSyntax,
} from "../../../plan/syntax.js";
import { fromCell } from "../../../plan/values/convert.js";
import { readNumber, readString } from "./literals.js";
import type { Tokens } from "./tokens.js";

const unitOf = (word: string): string | undefined =>
  INTERVAL_UNITS.find((unit) => unit === word || unit === `${word}s`);

/** What follows INTERVAL: `1 DAY 2 HOURS`, `'1' DAY` or `'1 day 2 hours'`. */
export function readInterval(tokens: Tokens): Record<string, number> {
  const start = tokens.current;
  const words: string[] = [];
  do {
    const sign = tokens.accept("-") ? "-" : "";
    const text = tokens.current.kind === "string" ? readString(tokens) : tokens.take().text;
    for (const word of (sign + text).trim().split(/\s+/)) words.push(word);
    if (unitOf(tokens.word)) words.push(tokens.take().text);
  } while (/number|string/.test((tokens.word === "-" ? tokens.following : tokens.current).kind));
  const interval: Record<string, number> = {};
  for (let index = 0; index < words.length; index += 2) {
    const unit = unitOf(words[index + 1]?.toLowerCase());
    if (!unit || !/^[+-]?\d+(\.\d+)?$/.test(words[index])) {
      tokens.refuse(`Write an interval as INTERVAL 1 DAY 2 HOURS. Units: ${INTERVAL_UNITS.join(", ")}.`, start);
    }
    interval[unit] = (interval[unit] ?? 0) + Number(words[index]);
  }
  return interval;
}

function readDistance(tokens: Tokens): Offset {
  if (tokens.accept("unbounded")) return Infinity;
  if (tokens.accept("interval")) return readInterval(tokens);
  if (tokens.current.kind !== "number") tokens.unexpected("UNBOUNDED, CURRENT ROW, a number or an INTERVAL");
  const { value, type } = readNumber(tokens);
  return fromCell(value, type) as Offset;
}

function readBound(tokens: Tokens): Offset {
  if (tokens.accept("current", "row")) return 0;
  const distance = readDistance(tokens);
  if (tokens.expect("preceding", "following") === "following") return distance;
  if (typeof distance !== "object") return -distance;
  return Object.fromEntries(Object.entries(distance).map(([unit, amount]) => [unit, -amount]));
}

function readFrame(tokens: Tokens): FrameSyntax | undefined {
  const unit = (["rows", "range", "groups"] as const).find((word) => tokens.accept(word));
  if (!unit) return undefined;
  const hasEnd = tokens.accept("between");
  const start = readBound(tokens);
  if (hasEnd) tokens.expect("and");
  const frame = { unit, start, end: hasEnd ? readBound(tokens) : 0 };
  checkFrameSyntax(frame);
  return frame;
}

function readExclusion(tokens: Tokens): Exclusion | undefined {
  if (!tokens.accept("exclude") || tokens.accept("no", "others")) return undefined;
  return tokens.accept("current", "row") ? "currentRow" : tokens.expect("group", "ties");
}

function readOrder(tokens: Tokens, key: Syntax): OrderSyntax {
  const descending = !tokens.accept("asc") && tokens.accept("desc");
  const nullsFirst = tokens.accept("nulls") ? tokens.expect("first", "last") === "first" : !descending;
  return { key, descending, nullsFirst };
}

export function readWindow(tokens: Tokens, readKey: () => Syntax): WindowSyntax {
  tokens.expect("(");
  const partitionBy = tokens.accept("partition", "by") ? tokens.list(readKey) : [];
  const orderBy = tokens.accept("order", "by") ? tokens.list(() => readOrder(tokens, readKey())) : [];
  const window = { partitionBy, orderBy, frame: readFrame(tokens), exclude: readExclusion(tokens) };
  tokens.expect(")");
  return window;
}
