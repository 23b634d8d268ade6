import { formatExpression, formatOperand } from "../format.js";
import type { JoinCondition, JoinStep } from "../logical.js";
import { joinMethodsOf } from "../physical/join-method.js";
import type { OperationOf } from "../physical/nodes.js";
import { columnList } from "./words.js";

function methodInWords(where: JoinCondition, hasKeys: boolean): string[] {
  const [{ keys, filters, searched, tested }, ...others] = joinMethodsOf(where);
  const hashed = keys.map(({ left, right }) => `${formatOperand(left)} = ${formatOperand(right)}`);
  const ownTests = filters.flatMap(({ left, right }) => [left, right].filter(({ kind }) => kind !== "literal"));
  const ranges = searched.map(({ test }) => test && formatExpression(test));
  const pairs =
    searched.length > 0
      ? "each pair that the search finds"
      : hasKeys || keys.length > 0
        ? "each pair with equal keys, which is quadratic in the rows of a key"
        : "every pair of rows, which is quadratic";
  return [
    hashed.length > 0 && `hashes: ${hashed.join(" and ")}`,
    ownTests.length > 0 && `tests each row once: ${ownTests.map(formatExpression).join(" and ")}`,
    ranges.length > 0 &&
      `sorts the second frame and searches it: ${[...new Set(ranges.map((range) => range ?? "the bounds that a test implies"))].join(" and ")}`,
    others.length > 0 && "searches by other inequalities instead, if they leave fewer pairs of a sample",
    tested !== null && `tests ${pairs}: ${formatExpression(tested)}`,
  ].filter((line) => line !== false);
}

const keysOf = ({ on }: JoinStep): string => columnList(on.map(({ left }) => left));

export function joinInWords(join: OperationOf<"join">): { title: string; details: string[] } {
  const { how, on, where, probes } = join;
  const keys = on.length > 0 ? ` on ${keysOf(join)}` : "";
  const details = probes
    ? [`first drops rows without a match, by the most selective join first: on ${probes.map(keysOf).join("; on ")}`]
    : [];
  if (!where) return { title: keys ? `Join (${how})${keys}` : "Cross join", details };
  return {
    title: `Join (${how})${keys} where ${formatExpression(where.condition)}`,
    details: [...details, ...methodInWords(where, on.length > 0)],
  };
}
