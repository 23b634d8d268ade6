import { isNumeric } from "../../../plan/types.js";
import { encodeUtf8 } from "../bytes.js";
import type { Chunks } from "../input.js";
import type { WriteCsvOptions } from "../options.js";
import type { Result } from "../result.js";
import { batchRowsFor, type Formatter, joinedLines, plainFormatter, textsOf } from "../text/format.js";

/** What a spreadsheet would start a formula at. A plain number, or a sign alone, is none. */
const FORMULA = /^(?![+-](\d+([.,]\d+)?)?$)(?:[\t\r]|\s*[=+\-@＝＋－＠])/;
/** Any usual delimiter counts, because whoever opens the file may split at another one than ours. */
const NEEDS_QUOTES = /[",;\t|\r\n]|^\s|\s$|^$/;

const inQuotes = (text: string): string => `"${text.replaceAll('"', '""')}"`;

export async function* csvChunks(result: Result, options: WriteCsvOptions): Chunks {
  const { delimiter = ",", decimal = ".", header = true, nullValue = "", bom = false, escapeFormulas = true } = options;
  const { fields } = result;
  const field = (text: string): string => (text.includes(delimiter) || /["\r\n]/.test(text) ? inQuotes(text) : text);
  const textField = (raw: string): string => {
    const text = escapeFormulas && FORMULA.test(raw) ? `'${raw}` : raw;
    return NEEDS_QUOTES.test(text) || text === nullValue ? inQuotes(text) : field(text);
  };
  const formatters = fields.map(({ name, type }): Formatter => {
    const format = plainFormatter(type, name);
    if (type.kind === "string" || type.kind === "list" || type.kind === "object")
      return (cell) => textField(format(cell));
    if (isNumeric(type) && decimal === ",") return (cell) => field(format(cell).replace(".", ","));
    return ",;\t|".includes(delimiter) ? format : (cell) => field(format(cell));
  });
  // Readers skip empty lines, so a row of nulls gets one pair of quotes, where possible in a column that is not text.
  const marked = Math.max(
    0,
    fields.findIndex(({ type }) => type.kind !== "string"),
  );
  const nullRow = fields.map((_, index) => (index === marked ? '""' : "")).join(delimiter);

  // A name that starts with a digit is quoted, so that the header does not look like data.
  const names = fields.map(({ name }) => (/^\d/.test(name) ? inQuotes(name) : textField(name)));
  const headerLine = header ? names.join(delimiter) : undefined;
  // Readers skip a repeat of the header, so a row of data that is spelt like it gets quotes.
  const headerAsData = names.map((name) => (name.startsWith('"') ? name : inQuotes(name))).join(delimiter);
  yield encodeUtf8((bom ? "\ufeff" : "") + (headerLine ? `${headerLine}\n` : ""));
  for await (const { vectors, rowCount } of result.batches(batchRowsFor(fields.length))) {
    const columns = vectors.map((vector, index) => textsOf(vector, formatters[index], field(nullValue)));
    const lineAt = (row: number): string => {
      let line = columns[0][row];
      for (let index = 1; index < columns.length; index++) line += delimiter + columns[index][row];
      if (line === headerLine) line = headerAsData;
      return `${line.length < columns.length ? nullRow : line}\n`;
    };
    for (const text of joinedLines(rowCount, lineAt)) yield encodeUtf8(text);
  }
}
