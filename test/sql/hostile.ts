// Names and strings made of what SQL, or a server before it parses, gives a meaning to.
import fc from "fast-check";
import { col, fromRows, lit, Window } from "mullion";
import type { Untyped } from "../property/build.js";

// biome-ignore lint/suspicious/noTemplateCurlyInString: Spark expands these in SQL text.
const VARIABLES = ["${env:HOME}", "${system:user.dir}", "${spark.app.name}", "${", "}"];
const PIECES = [
  ...["'", "''", '"', "`", "\\", "\\'", "\\u0041", "--", "/*", "*/", ";", "(", ")", ", ", "\n", "\t", " ", "."],
  ...[
    "$1",
    "$$",
    "$&",
    "?",
    ":a",
    "%",
    "é😀",
    "a",
    "A",
    "step1",
    "w1",
    "_0",
    "value",
    "row_order",
    "select",
    "__proto__",
  ],
  ...VARIABLES,
];

const textOf = (pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 3 }).map((parts) => parts.join(""));

/** Two source columns and two results, a string, and a table's name. SQL takes no two names that differ only in case. */
export const hostileCases = (hasNul: boolean) =>
  fc.record({
    names: fc.uniqueArray(textOf(PIECES), { minLength: 4, maxLength: 4, selector: (name) => name.toLowerCase() }),
    text: textOf(hasNul ? [...PIECES, "\0", "\x001\0"] : PIECES),
    table: textOf(PIECES),
  });

/** Uses each name as a key, an argument and a result, across layers. The source is one row of `"k"` and `2`. */
export function hostileQuery([key, value, total, label]: string[], text: string) {
  const source: Untyped = fromRows([
    Object.fromEntries([
      [key, "k"],
      [value, 2],
    ]),
  ]);
  const frame = source
    .withColumn(total, col(value).sum().over(Window.partitionBy(key).orderBy(value)))
    .qualify(col(total).gt(0).and(col(key).ne(text)))
    .withColumn(label, lit(text).lag(1, { default: text }).over(Window.orderBy(total)))
    .orderBy(key);
  return { frame, row: ["k", 2, 2, text] };
}

/** How `toSql()` is told that the whole of `name` is one part. */
export const asOnePart = (name: string) => `\`${name.replaceAll("`", "``")}\``;
export const quoted = (name: string) => `"${name.replaceAll('"', '""')}"`;
