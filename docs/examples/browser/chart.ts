const COLOURS = ["#2563eb", "#ea580c", "#0d9488", "#9333ea", "#ca8a04", "#64748b"];
const [LEFT, TOP, WIDTH, HEIGHT] = [56, 28, 836, 204];

function shape(name: string, attributes: Record<string, string | number>, text = ""): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) element.setAttribute(key, String(value));
  element.textContent = text;
  return element;
}

/** A line for each of the first few series, by position in the series. */
export function drawLines(svg: Element, series: ReadonlyMap<string, readonly number[]>): void {
  const shown = [...series].slice(0, COLOURS.length);
  const all = shown.flatMap(([, values]) => values);
  const low = all.reduce((a, b) => Math.min(a, b), Infinity);
  const high = all.reduce((a, b) => Math.max(a, b), -Infinity);
  const longest = Math.max(2, ...shown.map(([, values]) => values.length));
  const y = (value: number): number => TOP + HEIGHT * (1 - (value - low) / (high - low || 1));
  const scale = (all.length > 0 ? [low, (low + high) / 2, high] : []).flatMap((value) => [
    shape("line", { x1: LEFT, x2: LEFT + WIDTH, y1: y(value), y2: y(value), stroke: "#e5e7eb" }),
    shape("text", { x: LEFT - 6, y: y(value) + 4, "text-anchor": "end" }, value.toPrecision(3)),
  ]);
  const lines = shown.flatMap(([name, values], index) => {
    const points = values.map((value, i) => `${LEFT + (WIDTH * i) / (longest - 1)},${y(value)}`).join(" ");
    return [
      shape("polyline", { points, fill: "none", stroke: COLOURS[index], "stroke-width": 1.5 }),
      shape("text", { x: LEFT + 140 * index, y: 14, fill: COLOURS[index] }, name.slice(0, 20)),
    ];
  });
  svg.replaceChildren(...scale, ...lines);
}
