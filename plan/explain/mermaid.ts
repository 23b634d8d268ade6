import { definitionOf, methodOf } from "./text.js";
import type { OperatorJson, PlanJson } from "./tree.js";
import { headline, measurementInWords } from "./words.js";

/** Mermaid reads HTML, Markdown, icons and directives in labels, so all but plain words become character codes. */
const escaped = (text: string): string =>
  text.replace(/[^\p{L}\p{N} ,.()=]/gu, (character) => `#${character.codePointAt(0)};`);

function labelOf({ title, details, columns, measured }: OperatorJson): string {
  const computed = columns.map((column) => [definitionOf(column), methodOf(column)].filter(Boolean).join(" · "));
  const lines = [...details, ...computed, ...(measured ? [measurementInWords(measured)] : [])];
  return [`<b>${escaped(title)}</b>`, ...lines.map(escaped)].join("<br/>");
}

export function renderMermaid(plan: PlanJson): string {
  const lines = ["flowchart TD", `  summary(["${escaped(headline(plan))}"])`];
  let count = 0;
  const draw = (operators: readonly OperatorJson[]): string | undefined =>
    operators.reduce<string | undefined>((previous, operator) => {
      const inputs = [previous, operator.other && draw(operator.other)];
      const id = `n${count++}`;
      lines.push(`  ${id}["${labelOf(operator)}"]${operator.kind === "sort" ? ":::sort" : ""}`);
      for (const input of inputs) if (input) lines.push(`  ${input} --> ${id}`);
      return id;
    }, undefined);
  draw(plan.operators);
  return [...lines, "  summary ~~~ n0", "  classDef sort stroke:#c2410c,stroke-width:2px"].join("\n");
}
