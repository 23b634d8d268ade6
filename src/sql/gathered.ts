// The way out where an engine has no window for the job: gather each frame into an array, and aggregate its elements.
// That is exact, but costs the size of the frame for each row.
import type { Rows } from "./dialect.js";
import type { FrameSql } from "./frames.js";
import type { Layers } from "./layers.js";
import { call, clause, spelt } from "./text.js";

interface Gathered extends Pick<Rows, "query" | "aggregate"> {
  /** `aggregate` for Spark, given the keys that identify a row. */
  exploding(identify: () => string[]): Rows["aggregate"];
}

export function gatheredRows(layers: Layers, native: Rows["aggregate"], test: FrameSql["test"]): Gathered {
  const tested = test?.columns ?? [];
  const names = (list: readonly string[], prefix = "", first = 0): string[] =>
    list.map((_, index) => `${prefix}_${first + index}`);

  const query: Rows["query"] = (spell, args, condition) => {
    const columns = [...args, ...tested];
    const arrays = columns.map((column, index) => {
      const array = native(spelt("array_agg"), [column], condition);
      // The arrays line up only if one layer makes them all.
      layers.valueOf(array).after = columns.join("");
      return `unnest(${array}) AS _${index}`;
    });
    const where = clause("WHERE", [test?.holds(...names(tested, "", args.length)) ?? ""]);
    return layers.add(`(${spell(`FROM (SELECT ${arrays.join(", ")}) AS _u${where}`)})`, "subquery");
  };

  // Spark would answer a subquery by computing its input a second time and joining, and lose the rows that came out
  // differently. So each row is repeated for the rows of its frame, and then the first copy is kept.
  const exploding: Gathered["exploding"] = (identify) => (spell, args, condition) => {
    const fields = [...args, ...tested].flatMap((column, index) => [`'_${index}'`, column]);
    const array = layers.define(native(spelt("array_agg"), [call("named_struct", ...fields)], condition), "frame");
    const identity = identify().map((key) => layers.define(key, "position"));
    const { depth } = Object.assign(layers.settle(layers.top.depth + 1), {
      lateral: `posexplode(filter(${array}, _r -> ${test?.holds(...names(tested, "_r.", args.length))})) AS _p, _e`,
    });
    const copy = layers.add("coalesce(_p, 0)", "scalar", undefined, "copy");
    const result = layers.add(spell(...names(args, "_e.")), "late", clause("PARTITION BY", identity));
    for (const reference of [copy, result]) layers.place(layers.valueOf(reference), depth);
    layers.settle(depth + 1).where = `${copy} = 0`;
    return result;
  };

  return {
    query,
    exploding,
    aggregate: (spell, args, condition) => query((from) => `SELECT ${spell(...names(args))} ${from}`, args, condition),
  };
}
