// Parquet has no duration type. Writers that start from Arrow store a bare number, and keep its unit only in a copy
// of their Arrow schema, under the metadata key "ARROW:schema".
import { Flatbuffer } from "../arrow/flatbuffer.js";
import { durationIn } from "../columns/pandas.js";

/** Numbers from Arrow's Schema.fbs. */
const DURATION = 18;
const UNITS = ["s", "ms", "us", "ns"];
const MILLISECONDS = 1;

/** By column of durations, or of lists of them: what its numbers count. */
export function durationsIn(arrowSchema: string | undefined): Map<string, string> {
  const found = new Map<string, string>();
  if (arrowSchema === undefined) return found;
  try {
    const data = new Flatbuffer(Uint8Array.from(atob(arrowSchema), (byte) => byte.charCodeAt(0)));
    const schema = data.child(data.follow(data.metadataOf(0)), 2);
    for (const field of data.tables(schema, 1)) {
      const [leaf = field] = data.tables(field, 5);
      if (data.number(leaf, 2, 1) !== DURATION) continue;
      found.set(data.text(field, 0), durationIn(UNITS[data.number(data.child(leaf, 3), 0, 2, MILLISECONDS)]));
    }
  } catch {
    // The Parquet file is sound without this copy.
  }
  return found;
}
