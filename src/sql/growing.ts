// In a growing frame no row ever leaves, so what a row adds depends only on the rows that joined before it.
// That can be worked out for each row with one more sort, and leaves the frame a plain aggregate.
import type { DataType } from "../../plan/types.js";
import { type Picking, present } from "./common-calls.js";
import type { CallSpelling, GrowingRows, Key, Rows } from "./dialect.js";
import { distinctKeys, numberKey } from "./partition.js";
import { allOf, spelt } from "./text.js";

const valueKey = (x: string, type: DataType, rows: Rows): Key => ({ sql: rows.kept(x), type, nullable: false });

/** For each row, how many rows with the same `keys` joined the frame before it. */
const repeatsOf = (keys: readonly Key[], rows: GrowingRows): string =>
  rows.column(`(${rows.asTheyJoin("row_number()", "", ...keys)} - ${rows.over("rank()", distinctKeys(keys))})`);

/** Holds in one row for each value: the first of them to join the frame. */
export const isFirstOfValue = (x: string, type: DataType, rows: GrowingRows): string =>
  allOf(present(x), `${repeatsOf([valueKey(x, type, rows)], rows)} = 0`);

type GrowingSpelling = (x: string, type: DataType, rows: GrowingRows, result: DataType) => string;

/** A function of one argument that is `spell` in a growing frame, and `otherwise` in any other. */
export const whereGrowing =
  (spell: GrowingSpelling, otherwise: CallSpelling): CallSpelling =>
  (args, rows, node) => {
    const growing = rows.growing();
    return growing ? spell(args[0], node.args[0].type, growing, node.column.type) : otherwise(args, rows, node);
  };

/** `countDistinct`, which is `otherwise` in a frame that does not grow. */
export const countingDistinct =
  (otherwise: CallSpelling): CallSpelling =>
  (args, frame, node) => {
    const rows = frame.growing();
    if (!rows) return otherwise(args, frame, node);
    const keys = args.map((x, index) => valueKey(x, node.args[index].type, rows));
    return rows.aggregate(spelt("count"), [args[0]], allOf(...args.map(present), `${repeatsOf(keys, rows)} = 0`));
  };

/** The mode is the value of the row with the most repeats before it, and the least of them if several tie. */
export const growingMode =
  (pick: Picking["pick"]): GrowingSpelling =>
  (x, type, rows) => {
    const value = valueKey(x, type, rows);
    const mostRepeated = { ...numberKey(repeatsOf([value], rows)), descending: true };
    return pick(x, rows.position(mostRepeated, value), "min", rows, present(x), type);
  };
