import { col, type DataFrame, lit, type UntypedRow, Window } from "mullion/core";
import "mullion/explain";
import { readCsv } from "mullion/io";
import { drawLines } from "./chart.js";

const byId = <Found extends Element>(id: string): Found => document.querySelector(`#${id}`) as Found;
const [by, order, value] = ["by", "order", "value"].map((id) => byId<HTMLSelectElement>(id));
const main = document.querySelector("main") as HTMLElement;
let data: DataFrame<UntypedRow>;

function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace("T00:00:00.000Z", "");
  return typeof cell === "number" ? String(Math.round(cell * 100) / 100) : String(cell ?? "");
}

function tableRow(tag: "th" | "td", cells: readonly unknown[]): HTMLElement {
  const row = document.createElement("tr");
  for (const cell of cells) row.appendChild(document.createElement(tag)).textContent = textOf(cell);
  return row;
}

async function render(): Promise<void> {
  const w = Window.partitionBy(by.value ? col(by.value) : lit(0)).orderBy(order.value ? col(order.value) : lit(0));
  const x = col(value.value);
  const keys = [by.value, order.value].filter(Boolean);
  const report = data
    .select(...new Set([...keys, value.value]))
    .withColumn("running", x.sum().over(w.rowsBetween(Window.unboundedPreceding, 0)))
    .withColumn("average", x.avg().over(w.rowsBetween(-29, 0)))
    .withColumn("previous", x.lag().over(w));
  const ordered = keys.length > 0 ? report.orderBy(...keys) : report;
  const rows: UntypedRow[] = await ordered.collect();

  const series = new Map<string, number[]>();
  for (const row of rows.filter(({ average }) => Number.isFinite(average))) {
    const name = by.value ? textOf(row[by.value]) : value.value;
    series
      .set(name, series.get(name) ?? [])
      .get(name)
      ?.push(Number(row.average));
  }
  drawLines(byId("chart"), series);
  byId("rows").replaceChildren(
    tableRow("th", Object.keys(ordered.schema)),
    ...rows.slice(0, 8).map((row) => tableRow("td", Object.values(row))),
  );
  byId("plan").textContent = ordered.explain();
  main.hidden = false;
}

async function open(file: File): Promise<void> {
  main.hidden = true;
  data = await readCsv(file);
  const offer = (select: HTMLSelectElement, types: RegExp, optional: boolean): void => {
    const names = Object.entries(data.schema)
      .filter(([, type]) => types.test(type))
      .map(([name]) => new Option(name, name));
    select.replaceChildren(...names, ...(optional ? [new Option("(none)", "")] : []));
  };
  offer(by, /^(string|boolean)/, true);
  offer(order, /^(date|timestamp)/, true);
  offer(value, /^(int|bigint|double|decimal)/, false);
  if (!value.value) throw new Error("This file has no column of numbers.");
  await render();
}

function showingErrors(work: Promise<void> | undefined): void {
  byId("error").textContent = "";
  work?.catch((error: Error) => {
    byId("error").textContent = error.message;
  });
}

const openFirst = (files: FileList | null | undefined): void => showingErrors(files?.[0] && open(files[0]));
const picker = byId<HTMLInputElement>("file");
picker.addEventListener("change", () => openFirst(picker.files));
main.addEventListener("change", () => showingErrors(render()));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  openFirst(event.dataTransfer?.files);
});
