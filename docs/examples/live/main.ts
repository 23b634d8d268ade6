import { col, rank, Window } from "mullion/core";
import { liveView } from "mullion/live";
import { drawChart } from "./chart.js";
import { COLORS, corrected, schema, type Trade, tradesAt } from "./feed.js";

const [SPAN, TICK] = [60_000, 100];
const element = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

const lastTwenty = Window.partitionBy("symbol").orderBy("at").rowsBetween(-19, 0);
const averages = liveView({ schema, key: ["id"] }, (trades) =>
  trades.withColumn("average", col("price").avg().over(lastTwenty)).orderBy("at"),
);

const leaders = liveView({ schema, key: ["id"] }, (trades) =>
  trades
    .groupBy("symbol")
    .agg({ shares: col("shares").sum(), price: col("price").maxBy(col("at")) })
    .withColumn("rank", rank().over(Window.orderBy(col("shares").desc())))
    .withColumn("total", col("shares").sum().over(Window.partitionBy()))
    .orderBy("rank"),
);

leaders.subscribe(() => {
  const lines = leaders.rows().map(({ rank, symbol, shares, total, price }) => {
    const line = document.createElement("tr");
    const share = `${((100 * shares) / total).toFixed(1)}%`;
    for (const text of [rank, symbol, shares.toLocaleString("en"), share, price.toFixed(2)])
      line.insertCell().textContent = `${text}`;
    line.cells[1].style.color = COLORS[symbol];
    return line;
  });
  element("leaders").replaceChildren(...lines);
});

let now = Date.now();
let held: Trade[] = [];

/** Moves the market on by some ticks. */
function advance(ticks: number): void {
  const fresh = Array.from({ length: ticks }, (_, tick) => tradesAt(now + (tick + 1) * TICK)).flat();
  now += ticks * TICK;
  held.push(...fresh);
  const correction = corrected(held[held.length - 1 - Math.floor(100 * Math.random())]);
  const expired = held.filter(({ at }) => at.getTime() < now - SPAN);
  held = held.filter(({ at }) => at.getTime() >= now - SPAN);
  const start = performance.now();
  const changes = [averages, leaders].map(
    (view) => view.upsert([...fresh, correction]).length + view.remove(expired).length,
  );
  const took = `${changes[0] + changes[1]} changes to the results in ${(performance.now() - start).toFixed(1)} ms`;
  element("status").textContent = `${held.length.toLocaleString("en")} trades held. The last tick made ${took}.`;
  drawChart(element("chart"), averages.rows(), now, SPAN);
}

let isPaused = false;
element("pause").addEventListener("click", () => {
  isPaused = !isPaused;
  element("pause").textContent = isPaused ? "Resume" : "Pause";
});
element("plan").textContent = leaders.explain();
advance(SPAN / TICK);
setInterval(() => isPaused || advance(1), TICK);
