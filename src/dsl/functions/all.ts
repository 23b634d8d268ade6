import { literalOf } from "../../../plan/syntax.js";
import { parseSchemaWord } from "../../../plan/types.js";
import { inputOf, nameSyntax, textOf } from "../arguments.js";
import { addBranch } from "../builders/modifiers.js";
import { toExpr } from "../expression.js";
import { parseExpression } from "../text/parser.js";
import { direction, free, freeOfColumns, freeOfValues, ranking } from "./define.js";

export const col = (name: string): never => toExpr(nameSyntax(textOf(name, "col()")));
export const lit = (value: unknown): never => toExpr(literalOf(value));
export const expr = (text: string): never => toExpr(parseExpression(text, "allowed"));
export const when = (c: unknown, v: unknown): never => toExpr(addBranch({ kind: "case", branches: [] }, c, v));
export const count = (...args: unknown[]): never =>
  args.length === 0 ? toExpr({ kind: "call", fn: "count", args: [] }) : free("count")(...args);
export const mean = free("avg");
export const defineAggregate =
  ({ name, returns, ignoreNulls, ...fold }: Record<string, never>) =>
  (...inputs: unknown[]): never =>
    toExpr({
      kind: "call",
      fn: "userAggregate",
      args: inputs.map((input) => inputOf(input, name)),
      ignoreNulls,
      user: {
        kind: "fold",
        name,
        returns: parseSchemaWord(returns, "in defineAggregate()"),
        init: fold.init,
        step: fold.step,
        merge: fold.merge,
        finish: fold.finish,
      },
    });
export const lag = free("lag");
export const lead = free("lead");
export const first = free("first");
export const last = free("last");
export const nthValue = free("nthValue");
export const sum = free("sum");
export const avg = free("avg");
export const min = free("min");
export const max = free("max");
export const countDistinct = free("countDistinct");
export const stddev = free("stddev");
export const stddevPop = free("stddevPop");
export const variance = free("variance");
export const varPop = free("varPop");
export const skewness = free("skewness");
export const kurtosis = free("kurtosis");
export const corr = free("corr");
export const covarSamp = free("covarSamp");
export const covarPop = free("covarPop");
export const median = free("median");
export const percentile = free("percentile");
export const mode = free("mode");
export const minBy = free("minBy");
export const maxBy = free("maxBy");
export const boolAnd = free("boolAnd");
export const boolOr = free("boolOr");
export const collectList = free("collectList");
export const collectSet = free("collectSet");
export const diff = free("diff");
export const pctChange = free("pctChange");
export const fillForward = free("fillForward");
export const fillBackward = free("fillBackward");
export const ewm = free("ewm");
export const sessionId = free("sessionId");
export const neg = free("neg");
export const abs = free("abs");
export const round = free("round");
export const floor = free("floor");
export const ceil = free("ceil");
export const sqrt = free("sqrt");
export const log = free("log");
export const exp = free("exp");
export const isNull = free("isNull");
export const isNotNull = free("isNotNull");
export const not = free("not");
export const year = free("year");
export const month = free("month");
export const day = free("day");
export const hour = free("hour");
export const minute = free("minute");
export const second = free("second");
export const dayOfWeek = free("dayOfWeek");
export const lower = free("lower");
export const upper = free("upper");
export const trim = free("trim");
export const length = free("length");
export const pow = freeOfColumns("pow");
export const dateAdd = freeOfColumns("dateAdd");
export const dateDiff = freeOfColumns("dateDiff");
export const coalesce = freeOfValues("coalesce");
export const concat = freeOfValues("concat");
export const rowNumber = ranking("rowNumber");
export const rank = ranking("rank");
export const denseRank = ranking("denseRank");
export const percentRank = ranking("percentRank");
export const cumeDist = ranking("cumeDist");
export const ntile = ranking("ntile");
export const asc = direction("asc");
export const desc = direction("desc");
