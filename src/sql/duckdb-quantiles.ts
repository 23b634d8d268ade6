// DuckDB finds a frame's quantile in a tree. But if the column has any null, it first counts the frame row by row.
import type { Call } from "../../plan/logical.js";
import { present } from "./common-calls.js";
import type { Rows, Spelling } from "./dialect.js";
import { nullsLastKey, numberKey } from "./partition.js";
import { double } from "./standard/flavour.js";
import { call, choose, spelt } from "./text.js";

export const skipsRows = ({ args, filter }: Call): boolean => args[0].nullable || filter !== null;

/**
 * Aggregates the frame's values where they have no null among them. The rows without a value are sorted to the end,
 * and each row is told how far its frame's first and last values then lie from it.
 */
function withoutNulls(x: string, frame: Rows): (spell: Spelling) => string {
  const rows = frame.steady();
  const value = rows.kept(x);
  const place = rows.position(nullsLastKey(value));
  const [first, last] = ["min", "max"].map((end) => rows.aggregate(spelt(end), [place], present(x)));
  const [start, end] = [first, last].map((edge) => `(coalesce(${edge}, ${place}) - ${place}) FOLLOWING`);
  const bounds = ` ROWS BETWEEN ${start} AND ${end}`;
  return (spell) => choose(present(first), rows.over(spell(call("coalesce", value, 0)), [numberKey(place)], bounds));
}

export function quantile(x: string, rows: Rows, node: Call, p: number): string {
  const isSlow = skipsRows(node) && !rows.isNarrow && (rows.shape === "growing" || rows.shape === "sliding");
  const aggregate = isSlow ? withoutNulls(x, rows) : (spell: Spelling): string => rows.aggregate(spell, [x]);
  const of = (name: string): string => aggregate((arg) => call(name, arg, double(`${p}`)));
  const between = of("quantile_cont");
  if (p === 0.5) return between;
  // Between two equal values, its interpolation can be a last digit off.
  const nearest = of("quantile_disc");
  return choose(`abs(${between} / ${nearest} - 1) < 3e-16`, nearest, between);
}
