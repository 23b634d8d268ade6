import { COLORS } from "./feed.js";

type Point = { readonly symbol: string; readonly at: Date; readonly average: number };
const [LEFT, RIGHT, TOP, BOTTOM] = [32, 555, 8, 278];

function shape(tag: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/** `points` are in time order, and lie within `span` milliseconds before `now`. */
export function drawChart(svg: Element, points: readonly Point[], now: number, span: number): void {
  const averages = points.map(({ average }) => average);
  const [low, high] = [5 * Math.floor(Math.min(...averages) / 5), 5 * Math.ceil(Math.max(...averages) / 5)];
  const x = (time: number): number => RIGHT - ((now - time) / span) * (RIGHT - LEFT);
  const y = (price: number): number => BOTTOM - ((price - low) / (high - low)) * (BOTTOM - TOP);
  const shapes: SVGElement[] = [];
  for (let price = low; price <= high; price += 5) {
    shapes.push(shape("line", { x1: LEFT, x2: RIGHT, y1: y(price), y2: y(price), stroke: "#e5e7eb" }));
    shapes.push(shape("text", { x: LEFT - 6, y: y(price) + 4, "text-anchor": "end", fill: "#6b7280" }, `${price}`));
  }
  for (let ago = 0; ago <= span; ago += span / 4) {
    const label = ago === 0 ? "now" : `−${ago / 1000} s`;
    shapes.push(shape("text", { x: x(now - ago), y: BOTTOM + 18, "text-anchor": "middle", fill: "#6b7280" }, label));
  }
  const lines = Object.keys(COLORS).map((symbol) => points.filter((point) => point.symbol === symbol));
  const endOf = (line: Point[]): number => y(line[line.length - 1].average);
  let labelY = 0;
  for (const line of lines.sort((a, b) => endOf(a) - endOf(b))) {
    const [{ symbol }] = line;
    const path = line.map(({ at, average }) => `${x(at.getTime()).toFixed(1)},${y(average).toFixed(1)}`);
    labelY = Math.max(endOf(line) + 4, labelY + 13);
    shapes.push(shape("polyline", { points: path.join(" "), stroke: COLORS[symbol] }));
    shapes.push(shape("text", { x: RIGHT + 6, y: labelY, fill: COLORS[symbol] }, symbol));
  }
  svg.replaceChildren(...shapes);
}
