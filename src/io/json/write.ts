import { encodeUtf8 } from "../bytes.js";
import type { Chunks } from "../input.js";
import type { WriteJsonOptions } from "../options.js";
import type { Result } from "../result.js";
import { batchRowsFor, joinedLines, jsonFormatter, textsOf } from "../text/format.js";

export async function* jsonChunks(result: Result, { format = "lines" }: WriteJsonOptions): Chunks {
  const { fields } = result;
  const keys = fields.map(({ name }, index) => `${index === 0 ? "{" : ","}${JSON.stringify(name)}:`);
  const formatters = fields.map(({ name, type }) => jsonFormatter(type, name));
  let written = 0;
  for await (const { vectors, rowCount } of result.batches(batchRowsFor(fields.length))) {
    const columns = vectors.map((vector, index) => textsOf(vector, formatters[index], "null"));
    const lineAt = (row: number): string => {
      let record = "";
      for (let index = 0; index < columns.length; index++) record += keys[index] + columns[index][row];
      return format === "lines" ? `${record}}\n` : `${written + row === 0 ? "[" : ","}\n${record}}`;
    };
    for (const text of joinedLines(rowCount, lineAt)) yield encodeUtf8(text);
    written += rowCount;
  }
  if (format === "array") yield encodeUtf8(written === 0 ? "[]\n" : "\n]\n");
}
