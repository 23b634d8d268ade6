import { type DataType, scaleOf } from "../../../plan/types.js";
import { commonCalls, type Picking, present } from "../common-calls.js";
import type { CallSpelling, Rows } from "../dialect.js";
import { growingMode, whereGrowing } from "../growing.js";
import { moment } from "../statistics.js";
import { allOf, call, castAs, spelt } from "../text.js";
import { type Flavour, type } from "./flavour.js";

export const orEmpty = (sql: string, list: DataType): string => call("coalesce", sql, castAs("ARRAY[]", type(list)));

/** The distinct values of `x` in the rows where `condition` holds, in order. */
export function setOf(x: string, rows: Rows, condition: string, list: DataType, aggregate = rows.aggregate): string {
  const suffix = rows.dialect.collation(list);
  const spell = (value: string): string => `array_agg(DISTINCT ${value}${suffix} ORDER BY ${value}${suffix})`;
  return orEmpty(aggregate(spell, [x], condition), list);
}

export function callsOf(flavour: Flavour) {
  const { collation, sorted } = flavour;
  const gather: Picking["gather"] = (x, rows, condition) =>
    sorted(rows)((value, position) => `array_agg(${value} ORDER BY ${position})`, [x, rows.position()], condition);
  return {
    ...commonCalls({ pick: flavour.pick, gather, element: (array, n) => `(${array})[${n}]` }),
    sum: (args, rows, { column }) => {
      const sum = rows.aggregate(spelt("sum"), args);
      return column.type.kind === "double" ? sum : castAs(sum, type(column.type));
    },
    avg: (args, rows, { column: { type: result }, args: [input] }) => {
      const of = (name: string): string => rows.aggregate(spelt(name), args);
      if (result.kind !== "decimal") return input.type.kind === "double" ? of("avg") : castAs(of("avg"), "FLOAT8");
      return castAs(flavour.mean(of("sum"), of("count"), scaleOf(input.type), result.scale), type(result));
    },
    skewness: moment(3),
    kurtosis: moment(4),
    mode: whereGrowing(growingMode(flavour.pick), ([x], rows, { args }) => {
      const order = `count(*) DESC, _0${collation(args[0].type)}`;
      return rows.query((from) => `SELECT _0 ${from} GROUP BY _0 ORDER BY ${order} LIMIT 1`, [x], present(x));
    }),
    countDistinct: (args, rows) =>
      sorted(rows)(
        (...values) => `count(DISTINCT ${values.length > 1 ? call("row", ...values) : values[0]})`,
        args,
        args.length > 1 ? allOf(...args.map(present)) : "",
      ),
    collectList: ([x], rows, { column }) => orEmpty(gather(x, rows, present(x)), column.type),
    collectSet: ([x], rows, { column }) => setOf(x, rows, present(x), column.type, sorted(rows)),
  } satisfies Record<string, CallSpelling>;
}
