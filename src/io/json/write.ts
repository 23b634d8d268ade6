import { encodeUtf8 } from "../bytes.js";
import type { WriteJsonOptions } from "../options.js";
import type { Pieces } from "../output.js";
import type { Result } from "../result.js";
import { lineChunks } from "../text/lines.js";

export async function* jsonChunks(result: Result, options: WriteJsonOptions): Pieces {
  const isArray = options.format === "array";
  const [opening, ending] = isArray ? [",\n{", "}"] : ["{", "}\n"];
  const keys = result.fields.map(({ name }, index) => `${index === 0 ? opening : ","}${JSON.stringify(name)}:`);
  const joints = [...keys, ending].map(encodeUtf8);
  let isEmpty = true;
  for await (const chunks of lineChunks(result, { style: { format: "json" }, joints, replacements: [] }, options)) {
    // The array opens in place of the first row's comma.
    if (isArray && isEmpty) chunks[0].set(encodeUtf8("["));
    isEmpty = false;
    yield chunks;
  }
  if (isArray) yield [encodeUtf8(isEmpty ? "[]\n" : "\n]\n")];
}
