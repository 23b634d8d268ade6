const ENGINES = [
  ["mullion", "Mullion", "#2563eb"],
  ["duckdb", "DuckDB, tuned", "#c98a04"],
  ["duckdbPlain", "DuckDB, plain", "#f3d57c"],
  ["polars", "Polars, tuned", "#64748b"],
  ["polarsPlain", "Polars, plain", "#cbd5e1"],
];
const [WIDTH, LEFT, TOP, BAR, ROW] = [880, 260, 64, 10, 72];

/** Grouped bars on a linear scale, as SVG. */
export function chartOf(rows) {
  const longest = Math.max(...rows.flatMap((row) => ENGINES.map(([key]) => row[key])));
  const height = TOP + rows.length * ROW;
  const legend = ENGINES.map(
    ([, label, colour], i) =>
      `<rect x="${LEFT + 122 * i}" y="36" width="12" height="12" fill="${colour}"/><text x="${LEFT + 122 * i + 17}" y="47">${label}</text>`,
  );
  const bars = rows.flatMap((row, i) => [
    `<text x="${LEFT - 10}" y="${TOP + i * ROW + 33}" text-anchor="end">${row.name}</text>`,
    ...ENGINES.map(([key, , colour], j) => {
      const [y, width] = [TOP + i * ROW + j * (BAR + 2), (row[key] / longest) * (WIDTH - LEFT - 60)];
      const label = `<text x="${(LEFT + width + 5).toFixed(1)}" y="${y + 9}" font-size="10">${Math.round(row[key])}</text>`;
      return `<rect x="${LEFT}" y="${y}" width="${width.toFixed(1)}" height="${BAR}" fill="${colour}"/>${label}`;
    }),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="system-ui, sans-serif" font-size="13" fill="#1f2937">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    `<text x="${LEFT}" y="22" font-size="15" font-weight="600">Milliseconds on 3M shuffled flights (shorter is better)</text>`,
    ...legend,
    ...bars,
    "</svg>\n",
  ].join("\n");
}
