// Small frames travel inside the plan. Larger ones go to the session's cache first, a block at a time.
import { createHash } from "node:crypto";
import { crc32 } from "node:zlib";
import { fail } from "../../plan/errors.js";
import { type Control, nextTurn } from "../engine/control.js";
import { sliceTable, type Table } from "../engine/table.js";
import { encodeArrow } from "../io/arrow/encode.js";
import { cachedChunks, cachedRelation, inlineRows, unionAll } from "./relations.js";
import type { Session } from "./session.js";
import type { Message } from "./wire.js";

const INLINE_BYTES = 1 << 20;
const BLOCK_BYTES = 8 << 20;
const CHUNK_BYTES = 256 << 10;

/** Each is one record batch, since Spark 4.0.0 drops all but the first. Their size follows from the one before. */
function* blocksOf(table: Table): Generator<{ arrow: Uint8Array; end: number }> {
  let start = 0;
  let rows = 4096;
  do {
    const end = Math.min(start + rows, table.rowCount);
    const arrow = encodeArrow(sliceTable(table, start, end), { format: "stream" });
    rows = Math.max(1, Math.floor(((end - start) * BLOCK_BYTES) / arrow.length));
    if (arrow.length > 2 * BLOCK_BYTES && end - start > 1) continue;
    yield { arrow, end };
    start = end;
  } while (start < table.rowCount);
}

/** Stores bytes in the session's cache, and gives the hash by which a plan names them. */
async function store(session: Session, bytes: Uint8Array, stored: Set<string>, signal?: AbortSignal): Promise<string> {
  const hash = createHash("sha256").update(bytes).digest("hex");
  if (stored.has(hash)) return hash;
  const count = Math.ceil(bytes.length / CHUNK_BYTES);
  const requests = Array.from({ length: count }, (_, index): Message => {
    const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const chunk = { 1: data, 2: crc32(data) };
    // The server refuses a chunked artifact of one chunk.
    if (count === 1) return { 3: { 1: { 1: `cache/${hash}`, 2: chunk } } };
    return index === 0 ? { 4: { 1: `cache/${hash}`, 2: bytes.length, 3: count, 4: chunk } } : { 5: chunk };
  });
  const [summary] = (await session.call("AddArtifacts", requests, signal)).messages(1);
  if (!summary?.number(2)) fail("ENGINE_FAILED", "An upload reached Spark damaged. Run the query again.");
  stored.add(hash);
  return hash;
}

/** A relation with the table's rows. `stored` has the hashes of the blocks that the session holds already. */
export async function upload(table: Table, session: Session, stored: Set<string>, control: Control): Promise<Message> {
  const takesArrow = !session.version.startsWith("4.0.");
  const hashes: string[] = [];
  for (const { arrow, end } of blocksOf(table)) {
    if (hashes.length === 0 && end === table.rowCount && arrow.length <= INLINE_BYTES) return inlineRows(arrow);
    hashes.push(
      await store(session, takesArrow ? arrow : session.channel.encode({ 1: arrow }), stored, control.signal),
    );
    control.onProgress?.({ phase: "write", done: end, total: table.rowCount });
    await nextTurn();
    session.checkOpen(control.signal);
  }
  return takesArrow ? cachedChunks(hashes) : hashes.map(cachedRelation).reduce(unionAll);
}
