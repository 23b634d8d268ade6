export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function timed(run) {
  const start = performance.now();
  const result = await run();
  return { millis: performance.now() - start, result };
}

/**
 * Gives each engine's median time in ms. An engine is `{ ways, check, runs? }`: each way to write the query is run
 * twice untimed and the quickest is kept. The engines then take turns, and every result is checked.
 */
export async function race(engines, runs) {
  const entrants = [];
  for (const [name, { ways, check, runs: ownRuns = runs }] of Object.entries(engines)) {
    const trials = [];
    for (const way of ways) {
      const first = await timed(way);
      check(first.result, name);
      trials.push({ way, millis: first.millis > 1000 ? first.millis : (await timed(way)).millis });
    }
    const [best] = trials.sort((a, b) => a.millis - b.millis);
    if (best) entrants.push({ name, way: best.way, check, runs: ownRuns, times: [] });
  }
  for (let round = 0; round < runs; round++) {
    for (const { name, way, check, times } of entrants.filter((entrant) => round < entrant.runs)) {
      const { millis, result } = await timed(way);
      check(result, name);
      times.push(millis);
    }
  }
  return Object.fromEntries(entrants.map(({ name, times }) => [name, median(times)]));
}

export const within =
  (want, tolerance, what, judge = "DuckDB") =>
  (got, engine) => {
    if (!(Math.abs(Number(got) - want) <= tolerance * Math.abs(want)))
      throw new Error(`${what}: ${engine} gave ${got}, ${judge} ${want}`);
  };
