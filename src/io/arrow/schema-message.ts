// Checks an Arrow schema, and makes a copy of it that Flechette can read. Slot numbers are those of Schema.fbs.
import { Endianness, Type, Version } from "@uwdata/flechette";
import { fail } from "../../../plan/errors.js";
import { viewOf } from "../bytes.js";
import { limits } from "../limits.js";
import { Flatbuffer } from "./flatbuffer.js";

export interface SchemaMessage {
  readonly bytes: Uint8Array;
  /** By column: the true type of one that stands in the message as plain bytes. */
  readonly hiddenTypes: readonly (string | undefined)[];
}

const LAST_KNOWN_TYPE = Type.LargeListView;
/** The marker and length of a message, then a flatbuffer table that says "schema" and points past itself. */
const HEAD_BYTES = 40;

/** A type of fixed width on which Flechette throws, so that no other column could be read. */
function unreadableType(data: Flatbuffer, field: number): string | undefined {
  const kind = data.number(field, 2, 1);
  if (kind === Type.Int && data.number(data.child(field, 3), 0, 4) === 128) return "Int128";
  if (kind !== Type.Decimal) return undefined;
  const [precision, scale] = [0, 1].map((slot) => data.number(data.child(field, 3), slot, 4));
  // Flechette raises ten to the power of the scale.
  return scale < 0 || scale > 1000 ? `Decimal(${precision},${scale})` : undefined;
}

/** Returns the first type in the field that it had to hide. */
function prepareField(data: Flatbuffer, field: number, depth: number, label: string): string | undefined {
  if (depth > limits.nesting) {
    fail("LIMIT_EXCEEDED", `${label} has types that are nested more than ${limits.nesting} deep. Flatten them first.`);
  }
  const kind = data.number(field, 2, 1);
  if (kind > LAST_KNOWN_TYPE) {
    const column = JSON.stringify(data.text(field, 0));
    fail(
      "UNSUPPORTED",
      `Column ${column} of ${label} has Arrow type ${kind}, which is unknown. Write the file without it.`,
    );
  }
  if (kind === Type.Union) data.items(data.child(field, 3), 1, 4);
  data.items(field, 6, 4);
  const hidden = unreadableType(data, field);
  // It has the same two buffers, so the columns after it are found where they are.
  if (hidden) data.bytes[data.slot(field, 2)] = Type.FixedSizeBinary;
  const inner = data.tables(field, 5).map((child) => prepareField(data, child, depth + 1, label));
  return hidden ?? inner.find(Boolean);
}

/** `schema` is the place of the schema in `metadata`, which is a stream's first message or a file's footer. */
export function schemaMessage(metadata: Uint8Array, schema: number, version: number, label: string): SchemaMessage {
  const bytes = new Uint8Array(HEAD_BYTES + metadata.length);
  bytes.set(metadata, HEAD_BYTES);
  const data = new Flatbuffer(bytes.subarray(HEAD_BYTES));
  if (data.number(schema, 0, 2) === Endianness.Big) {
    fail("UNSUPPORTED", `${label} is big-endian Arrow. Write it again as little-endian.`);
  }
  data.items(schema, 2, 4);
  const fields = data.tables(schema, 1);
  const hiddenTypes = fields.map((field) => prepareField(data, field, 1, label));
  // In the older version, pyarrow gives such a column one more buffer, which would shift all the others.
  if (version < Version.V5 && fields.some((field) => data.number(field, 2, 1) === Type.RunEndEncoded)) {
    fail("UNSUPPORTED", `${label} has a run-end encoded column and metadata version 4. Write it again as version 5.`);
  }

  const view = viewOf(bytes);
  const [root, offsets, table] = [8, 12, 24];
  view.setInt32(0, -1, true);
  view.setInt32(4, bytes.length - root, true);
  view.setInt32(root, table - root, true);
  // The sizes of this list and of the table, then where the table has its version, its kind and its content.
  for (const [index, value] of [10, 12, 8, 10, 4].entries()) view.setInt16(offsets + 2 * index, value, true);
  view.setInt32(table, table - offsets, true);
  view.setInt32(table + 4, HEAD_BYTES + schema - (table + 4), true);
  view.setInt16(table + 8, version, true);
  view.setUint8(table + 10, 1);
  return { bytes, hiddenTypes };
}
