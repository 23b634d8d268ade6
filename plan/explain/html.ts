import { definitionOf, methodOf } from "./text.js";
import type { OperatorJson, PlanJson } from "./tree.js";
import { counted, headline, measurementInWords } from "./words.js";

const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
const tag = (name: string, text: string): string => `<${name}>${escaped(text)}</${name}>`;

const STYLE = [
  ":root{color-scheme:light dark;--line:#8885;--soft:color-mix(in srgb,CanvasText 64%,Canvas)}",
  "body{font:14px/1.45 system-ui,sans-serif;max-width:1180px;margin:28px auto;padding:0 20px;overflow-wrap:anywhere}",
  "h1{font-size:22px;margin:0}h2{font-size:15px;margin:20px 0 10px}p{margin:2px 0}p,small{color:var(--soft)}",
  "main{display:grid;grid-template-columns:repeat(auto-fit,minmax(340px,1fr));gap:0 36px}",
  "ol{list-style:none;margin:0;padding:0}li ol{margin-top:8px}",
  "li{--hue:#8a94a3;position:relative;padding:7px 12px;border:1px solid var(--line);border-left:4px solid var(--hue);border-radius:6px;background:color-mix(in srgb,var(--hue) 7%,Canvas)}",
  "li+li{margin-top:20px}li+li:before{content:'↓';position:absolute;top:-22px;left:24px;color:var(--soft)}",
  ".sort{--hue:#ea580c}.window,.top{--hue:#2563eb}.aggregate,.join,.grouping{--hue:#0d9488}",
  "code{display:block;margin-top:4px;font:13px ui-monospace,monospace}small{display:block;font-size:12px}",
  ".time{height:6px;margin:7px 0 3px;border-radius:3px;background:var(--line)}.time div{height:6px;border-radius:3px;background:var(--hue)}",
  "aside{margin-top:12px;padding:8px 12px;border-radius:6px;background:color-mix(in srgb,#eab308 16%,Canvas)}",
].join("");

function listOf(operators: readonly OperatorJson[], totalMillis: number): string {
  const items = operators.map(({ kind, title, details, columns, other, measured }) => {
    const computed = columns.map((column) => tag("code", definitionOf(column)) + tag("small", methodOf(column)));
    const share = measured && Math.min(100, (100 * measured.millis) / totalMillis).toFixed(1);
    const time = measured
      ? `<div class="time"><div style="width:${share}%"></div></div>${tag("small", measurementInWords(measured))}`
      : "";
    const body = [
      tag("b", title),
      ...details.map((detail) => tag("p", detail)),
      ...computed,
      time,
      other ? listOf(other, totalMillis) : "",
    ];
    return `<li class="${kind}">${body.join("")}</li>`;
  });
  return `<ol>${items.join("\n")}</ol>`;
}

const sectionOf = (title: string, sorts: number, operators: readonly OperatorJson[], millis = 1): string =>
  `<section>${tag("h2", `${title}: ${counted(sorts, "sort")}`)}${listOf(operators, millis)}</section>`;

/** One page with no script and no request. `before` is the plan as written, when `plan` is not. */
export function renderHtml(plan: PlanJson, before: readonly OperatorJson[] | undefined): string {
  return [
    '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `${tag("title", "Mullion plan")}<style>${STYLE}</style>`,
    tag("h1", headline(plan)),
    plan.rules.length > 0 ? tag("p", `Rules: ${plan.rules.join(", ")}`) : "",
    ...plan.notes.map((note) => tag("aside", note)),
    `<main>${before ? sectionOf("As written", plan.sortsAsWritten, before) : ""}`,
    `${sectionOf(before ? "Optimized" : "As written", plan.sorts, plan.operators, plan.millis)}</main></html>`,
  ].join("\n");
}
