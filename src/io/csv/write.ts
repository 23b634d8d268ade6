import { encodeUtf8 } from "../bytes.js";
import type { WriteCsvOptions } from "../options.js";
import type { Pieces } from "../output.js";
import type { Result } from "../result.js";
import { lineChunks } from "../text/lines.js";
import { type CsvStyle, csvText, inQuotes } from "../text/styles.js";

export async function* csvChunks(result: Result, options: WriteCsvOptions): Pieces {
  const { delimiter = ",", decimal = ".", header = true, nullValue = "", bom = false, escapeFormulas = true } = options;
  const style: CsvStyle = { format: "csv", delimiter, decimal, nullValue, escapeFormulas };
  const { fields } = result;
  const lineOf = (texts: readonly string[]): Uint8Array => encodeUtf8(`${texts.join(delimiter)}\n`);
  // Readers skip empty lines, so a row of nulls gets one pair of quotes, where possible in a column that is not text.
  const marked = Math.max(
    0,
    fields.findIndex(({ type }) => type.kind !== "string"),
  );
  const replacements: [Uint8Array, Uint8Array][] = [
    [lineOf(fields.map(() => "")), lineOf(fields.map((_, index) => (index === marked ? '""' : "")))],
  ];
  // A name that starts with a digit is quoted, so that the header does not look like data.
  const names = fields.map(({ name }) => (/^\d/.test(name) ? inQuotes(name) : csvText(name, style)));
  // Readers skip a repeat of the header, so a row of data that is spelt like it gets quotes.
  if (header)
    replacements.push([lineOf(names), lineOf(names.map((name) => (name.startsWith('"') ? name : inQuotes(name))))]);
  yield [encodeUtf8(bom ? "\ufeff" : ""), ...(header && fields.length > 0 ? [lineOf(names)] : [])];
  const joints = [...fields.map((_, index) => (index > 0 ? delimiter : "")), "\n"].map(encodeUtf8);
  yield* lineChunks(result, { style, joints, replacements }, options);
}
