import { formatName } from "../format.js";
import type { ColumnJson, OperatorJson, PlanJson } from "./tree.js";
import { headline, measurementInWords } from "./words.js";

/** A column that the user did not name is called by what it computes, which need not be said twice. */
export const definitionOf = ({ name, expression }: ColumnJson): string =>
  name === expression || name === `(${expression})` ? expression : `${formatName(name)} = ${expression}`;

export const methodOf = ({ frame, algorithm }: ColumnJson): string => [frame, algorithm].filter(Boolean).join("; ");

function linesOf({ kind, title, details, columns, other, measured }: OperatorJson): string[] {
  const definitions = columns.map(definitionOf);
  const width = Math.min(
    48,
    definitions.reduce((widest, { length }) => Math.max(widest, length), 0),
  );
  const computed = columns.map((column, index) =>
    `${definitions[index].padEnd(width)}  ${methodOf(column) && `[${methodOf(column)}]`}`.trimEnd(),
  );
  const heading = kind === "compute" ? `${title}: ${computed.pop()}` : title;
  const body = [
    ...details,
    ...computed,
    ...(measured ? [`measured: ${measurementInWords(measured)}`] : []),
    ...(other ?? []).flatMap(linesOf).map((line) => `| ${line}`),
  ];
  return [heading, ...body.map((line) => `    ${line}`)];
}

export function renderText(plan: PlanJson): string {
  const rules = plan.rules.length > 0 ? [`Rules: ${plan.rules.join(", ")}`] : [];
  const notes = plan.notes.flatMap((note) => ["", `Note: ${note}`]);
  return [headline(plan), ...rules, "", ...plan.operators.flatMap(linesOf), ...notes].join("\n");
}
